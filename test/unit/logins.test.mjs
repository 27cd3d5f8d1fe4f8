import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from './load.mjs';

const { CookieJar } = await load('node/host/cookies');
const { Logins } = await load('node/session/logins');

const START = Date.UTC(2030, 0);
const END = START / 1000 + 60;

for (const [way, { every, near = [], header = 'old=; Max-Age=0' }] of Object.entries({
  DevTools: { every: [{ expires: -1 }, { expires: END }, { expires: END + 600 }] },
  WebDriver: {
    near: [
      { name: 'a', value: '' },
      { name: 'b', value: '', expiry: END },
    ],
  },
  'the host': { header: 'a=1; Path=/api; Max-Age=60' },
}))
  test(`a login is forgotten shortly before a cookie expires, as told by ${way}`, async () => {
    let now = START;
    const cookies = new CookieJar([], () => now);
    const logins = new Logins({ cookies });
    cookies.see([header], new URL('http://app/api/login'));
    const browser = { devtools: async () => every && { cookies: every }, driver: { send: async () => near } };
    await logins.save('ada', { json: 'kept' }, browser);
    now += 45_000;
    assert.equal(logins.find('ada'), 'kept');
    now += 10_000;
    assert.equal(logins.find('ada'), undefined);
  });
