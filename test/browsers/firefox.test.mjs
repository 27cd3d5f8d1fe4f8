import assert from 'node:assert/strict';
import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { locate } from '../../scripts/browsers.mjs';
import { html, serve } from '../support/app.mjs';
import { assertPasses, fixture, mocha, project } from '../support/project.mjs';
import { zip } from '../support/zip.mjs';

test(
  'firefox: its options are followed, and a snap gets its profile at home',
  { skip: process.platform !== 'linux' },
  async () => {
    const folder = project({
      'snap/bin/firefox': `#!/bin/sh\nexec '${locate('firefox')}' "$@"`,
      'test/a.js': fixture('firefox/options.js'),
    });
    const binary = join(folder, 'snap/bin/firefox');
    chmodSync(binary, 0o755);
    const options = {
      profile: zip({ 'user.js': 'user_pref("general.useragent.override", "From the profile");' }).toString('base64'),
      env: { TZ: 'Asia/Tokyo' },
      args: ['--remote-allow-system-access'],
    };
    const flags = [
      '--autowait-browser=firefox',
      `--autowait-binary=${binary}`,
      `--autowait-capabilities=${JSON.stringify({ 'moz:firefoxOptions': options })}`,
    ];
    const { env } = await serve({ '/': html('') });
    assertPasses(await mocha(folder, flags, { env: { ...env, HOME: folder } }), 1);
    assert.deepEqual(readdirSync(join(folder, 'snap/firefox/common')), []);
  },
);

test('firefox: unlike under geckodriver, a cookie is found whose name needs escaping', async () => {
  const spec = `const assert = require('node:assert/strict');
    const { browser } = require('autowait');
    it('finds it', async () => assert.equal((await browser.getNamedCookie('app:theme')).value, 'dark'));`;
  const app = await serve({ '/': html('', `document.cookie = 'app:theme=dark'`) });
  assertPasses(await mocha(project({ 'test/a.js': spec }), ['--autowait-browser=firefox'], app), 1);
});

test("firefox: a Node spec waits for what another site's page starts as it loads", async () => {
  const other = await serve({
    '/': html('<p id="out">idle</p>', `fetch('/slow?wait=700').then(() => { out.textContent = 'loaded'; });`),
  });
  const spec = fixture('firefox/other-site.js');
  const app = await serve({ '/': html(`<a href="http://localhost:${other.port}/">Log in</a>`) });
  assertPasses(await mocha(project({ 'test/a.js': spec }), ['--autowait-browser=firefox'], app), 1);
});
