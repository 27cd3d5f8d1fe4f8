// WebDriver's commands by subject. Each group gets a client that writes down the answers.
import { generateKeyPairSync } from 'node:crypto';
import { readFileSync } from 'node:fs';

export const css = (value) => ({ using: 'css selector', value });
export const idOf = (reference) => Object.values(reference)[0];

export const GROUPS = [
  elements,
  scripts,
  cookies,
  input,
  dialogs,
  pictures,
  extensions,
  authenticators,
  pages,
  windows,
];

async function elements({ get, post, run, find }) {
  const title = await find('#title');
  const parts =
    'text name rect enabled selected displayed computedrole computedlabel shadow css/display attribute/class attribute/none property/id property/none attribute/a%20b';
  for (const part of parts.split(' ')) await get(`${title}/${part}`);
  await get('/element/none/text');
  await get('/element/active');
  for (const locator of [
    css('p'),
    css('none'),
    { using: 'link text', value: 'A link' },
    { using: 'partial link text', value: 'link' },
    { using: 'tag name', value: 'h1' },
    { using: 'xpath', value: '//input' },
  ])
    for (const from of ['', await find('body')]) {
      await post(`${from}/element`, locator);
      await post(`${from}/elements`, locator);
    }
  const shadow = `/shadow/${idOf(await get(`${await find('#host')}/shadow`))}`;
  await post(`${shadow}/element`, css('b'));
  await post(`${shadow}/elements`, css('b'));
  await post('/shadow/none/element', css('b'));
  const gone = await find('#gone');
  await run('gone.remove(); host.remove()');
  await get(`${gone}/text`);
  await post(`${shadow}/element`, css('b'));
}

async function scripts({ get, post, run }) {
  for (const value of [
    'undefined',
    '0',
    '"ü"',
    '[1, null]',
    '{ value: 1 }',
    '{ error: "none" }',
    'document.body',
    'window',
    'Promise.resolve(2)',
    'none.none',
  ])
    await run(`return ${value}`);
  await run('return arguments[0].id', await post('/element', css('h1')));
  await post('/execute/async', { script: 'arguments[1](arguments[0])', args: [{ value: 3 }] });
  await post('/timeouts', { script: 20, implicit: 1 });
  await post('/execute/async', { script: '', args: [] });
  await post('/timeouts', { script: null });
  await get('/timeouts');
  await post('/timeouts', { script: 30000, implicit: 0 });
}

async function cookies({ get, post, remove }) {
  await post('/cookie', { cookie: { name: 'plain', value: '1' } });
  await post('/cookie', { cookie: { name: 'full', value: '2', path: '/', httpOnly: true, sameSite: 'Strict' } });
  await post('/cookie', {
    cookie: { name: 'nulls', value: '3', path: null, domain: null, expiry: null, sameSite: null },
  });
  await post('/cookie', { cookie: { name: 'foreign', value: '4', domain: 'example.org' } });
  for (const name of ['', '/plain', '/full', '/none']) await get(`/cookie${name}`);
  for (const name of ['/plain', '/none', '']) {
    await remove(`/cookie${name}`);
    await get('/cookie');
  }
}

async function input({ get, post, remove, find }) {
  const field = await find('#field');
  await post(`${field}/value`, { text: 'añ' });
  await post(`${field}/value`, { text: 1 });
  const move = { type: 'pointerMove', x: 0, y: 0, origin: await post('/element', css('#field')) };
  const pointer = (...actions) => ({ actions: [{ type: 'pointer', id: 'mouse', actions }] });
  await post('/actions', pointer(move, { type: 'pointerDown', button: 0 }, { type: 'pointerUp', button: 0 }));
  await post(
    '/actions',
    pointer({
      type: 'pointerMove',
      x: 1.5,
      y: 2.5,
      duration: 0,
      width: 0,
      height: 0,
      pressure: 0,
      twist: 0,
      altitudeAngle: 0,
    }),
  );
  await post('/actions', pointer({ type: 'pointerMove', x: -9, y: -9 }));
  await post('/actions', {
    actions: [{ type: 'key', id: 'keys', actions: [{ type: 'keyDown', value: 'z' }, { type: 'pause' }] }],
  });
  await post('/actions', {
    actions: [{ type: 'wheel', id: 'wheel', actions: [{ type: 'scroll', x: 0, y: 0, deltaX: 0, deltaY: 0 }] }],
  });
  await remove('/actions');
  await get(`${field}/property/value`);
  for (const selector of ['#field', '#title']) await post(`${await find(selector)}/clear`);
  for (const selector of ['#box', '#hidden', '#covered']) await post(`${await find(selector)}/click`);
  await get(`${await find('#box')}/selected`);
}

async function dialogs({ get, post, run }) {
  await get('/alert/text');
  await post('/alert/accept');
  for (const [kind, end] of [
    ['prompt', 'accept'],
    ['alert', 'dismiss'],
  ]) {
    await run(`${kind}('Sure?')`);
    await get('/alert/text');
    await get('/title');
    await post('/alert/text', { text: 'yes' });
    await post(`/alert/${end}`);
  }
}

async function pictures({ get, post, find }) {
  for (const url of ['/screenshot', '/moz/screenshot/full', `${await find('h1')}/screenshot`]) await get(url);
  await post('/print');
  await post('/print', { orientation: 'landscape', page: { width: 10 }, pageRanges: [1] });
}

async function extensions({ get, post, remove, run }) {
  for (const context of ['chrome', 'content']) {
    await post('/moz/context', { context });
    await get('/moz/context');
  }
  const id = await post('/moz/addon/install', { addon: readFileSync('empty.xpi', 'base64'), temporary: true });
  await get('/moz/addon/uninstall');
  await post('/moz/addon/uninstall', { id });
  await post('/permissions', { descriptor: { name: 'geolocation' }, state: 'denied' });
  await run('return navigator.permissions.query({ name: "geolocation" }).then(({ state }) => state)');
  await post('/privacy', { gpc: true });
  await get('/privacy');
  await post('/reporting/generate_test_report', { message: 'hello' });
  await post('/time_zone', { time_zone: 'Asia/Tokyo' });
  await post('/sensor', { type: 'gravity' });
  for (const send of [get, post, remove]) await send('/sensor/gravity');
  await get('/none');
  await remove('/title');
}

async function authenticators({ get, post, remove }) {
  await remove(
    `/webauthn/authenticator/${await post('/webauthn/authenticator', { protocol: 'ctap2', transport: 'usb' })}`,
  );
  const options = { hasResidentKey: true, hasUserVerification: true, isUserConsenting: true, isUserVerified: true };
  const base = `/webauthn/authenticator/${await post('/webauthn/authenticator', { protocol: 'ctap2', transport: 'internal', ...options })}`;
  const key = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ type: 'pkcs8', format: 'der' });
  const credential = {
    isResidentCredential: true,
    rpId: 'localhost',
    privateKey: key.toString('base64url'),
    userHandle: 'dXNlcg',
    signCount: 0,
  };
  await post(`${base}/credential`, { ...credential, credentialId: 'b25l' });
  await post(`${base}/credential`, {
    ...credential,
    credentialId: 'dHdv',
    isResidentCredential: false,
    userHandle: undefined,
    signCount: undefined,
  });
  await get(`${base}/credentials`);
  await remove(`${base}/credentials/b25l`);
  await remove(`${base}/credentials/bm9uZQ`);
  await post(`${base}/uv`, { isUserVerified: false });
  await remove(`${base}/credentials`);
  await get(`${base}/credentials`);
  await remove(base);
  await get(`${base}/credentials`);
}

async function pages({ get, post, run }) {
  for (const id of [0, await post('/element', css('iframe')), await post('/element', css('h1')), null]) {
    await post('/frame', { id });
    await run('return document.title');
    await post('/frame/parent');
  }
  await post('/url', { url: new URL('/next', await get('/url')).href });
  await get('/source');
  for (const step of ['/refresh', '/back', '/forward']) {
    await post(step);
    await get('/url');
  }
}

async function windows({ get, post, remove }) {
  const first = await get('/window');
  const { handle } = await post('/window/new', { type: 'tab' });
  await get('/window/handles');
  await post('/window', { handle });
  await remove('/window');
  await get('/title');
  await post('/window', { handle: first });
  for (const state of ['maximize', 'fullscreen', 'minimize']) await post(`/window/${state}`);
  await post('/window/rect', { x: null, y: null, width: 700, height: 600 });
  await get('/window/rect');
}
