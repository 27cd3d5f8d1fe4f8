import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from './load.mjs';

const { addPassword, hideSecrets } = await load('core/text/secrets');

test('what looks like a secret is hidden, and what finds a fault is kept', () => {
  addPassword('plum & tree');
  const hidden = {
    'GET /a?access_token=s3cr3t&page=2: 404': 'GET /a?access_token=***&page=2: 404',
    'at f (http://app/a.js?sig=abc:1:2)': 'at f (http://app/a.js?sig=***:1:2)',
    'http://ada:pw@app/#id_token=x.y': 'http://ada:***@app/#id_token=***',
    '/reset/0123456789abcdef0123456789abcdef?t=Zm9vYmFyYmF6cXV4MTIzNDU2Nzg5': '/reset/***?t=***',
    '/login?p=plum+%26+tree, "plum & tree"': '/login?p=***, "***"',
  };
  for (const [text, wanted] of Object.entries(hidden)) assert.equal(hideSecrets(text), wanted);
  const kept =
    '/search?q=keys&author=ada&next=/a/b /0123456789abcdef0123456789abcdef.js /jobs/1b4e28ba-2fa1-11d2-883f-0016d3cca427';
  assert.equal(hideSecrets(kept), kept);
});
