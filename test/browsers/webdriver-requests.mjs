// Runs in a Node spec: sends every WebDriver command, with good and bad input, and writes down the answers.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { css, GROUPS, idOf } from './webdriver-groups.mjs';

const ELEMENT = 'element-6066-11e4-a52e-4f735466cecf';

/** Takes out what differs from one run to the next, and the wording of errors. */
function comparable(key, value) {
  if (key === 'message' || key === 'stacktrace' || key === 'privateKey') return typeof value;
  if (typeof value !== 'string') return value;
  const bytes = Buffer.from(value, 'base64');
  if (value.startsWith('iVBOR')) return `PNG of ${bytes.readUInt32BE(16)} x ${bytes.readUInt32BE(20)}`;
  if (value.startsWith('JVBER')) return 'PDF';
  return value
    .replace(/(?<=^|authenticator\/)[\w-]{43}(?=\/|$)/, 'ID')
    .replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, 'ID')
    .replace(/<script .*?<\/script>/g, '');
}

export async function record(browser, file) {
  const { hostname, port, path } = browser.options;
  const answers = [];
  const raw = async (method, url, body) => {
    const response = await fetch(`http://${hostname}:${port}${path.replace(/\/$/, '')}${url}`, {
      method,
      signal: AbortSignal.timeout(20000),
      headers: { 'content-type': 'application/json' },
      body: typeof body === 'object' ? JSON.stringify(body) : body,
    }).catch((error) => assert.fail(`${method} ${url} ${JSON.stringify(body)}: ${error.message}`));
    const text = await response.text();
    const { value = text } = text.startsWith('{') ? JSON.parse(text) : {};
    answers.push({ request: `${method} ${url}`, body, status: response.status, value });
    return value;
  };
  const session = `/session/${browser.sessionId}`;
  const client = {
    get: (url) => raw('GET', session + url),
    post: (url, body = {}) => raw('POST', session + url, body),
    remove: (url) => raw('DELETE', session + url),
    run: (script, ...args) => raw('POST', `${session}/execute/sync`, { script, args }),
    find: async (selector) => `/element/${idOf(await raw('POST', `${session}/element`, css(selector)))}`,
  };
  await raw('GET', '/status');
  await raw('POST', '/session', { capabilities: {} });
  await raw('GET', '/session/other/title');
  await raw('DELETE', '/session/other');
  for (const group of GROUPS) await group(client);
  for (const [url, bodies] of Object.entries(BAD_BODIES)) for (const body of bodies) await client.post(url, body);
  writeFileSync(file, JSON.stringify(answers, comparable));
}

const BAD_BODIES = {
  '/url': [{}, { url: 1 }, { url: 'no address' }, '{', '[]', ''],
  '/refresh': ['', 'null'],
  '/window': [{}, { handle: 1 }, { handle: 'none' }],
  '/window/new': [{ type: 1 }],
  '/window/rect': [{ width: -1, height: 1 }, { x: 'left' }],
  '/frame': [{}, { id: -1 }, { id: 9 }, { id: 'name' }, { id: {} }, { id: true }, { id: { [ELEMENT]: 'none' } }],
  '/element': [{}, css(1), css('['), { using: 'id', value: 'title' }, { using: 'xpath', value: '/[' }],
  '/elements': [
    { using: 'name', value: 'value' },
    { using: 'class name', value: 'big' },
  ],
  '/execute/sync': [{}, { script: 'return 1' }, { script: 1, args: [] }, { script: '', args: 1 }],
  '/execute/async': [{ script: 'arguments[0]()' }],
  '/cookie': [
    {},
    { cookie: { name: 'a' } },
    { cookie: { name: 'a', value: 1 } },
    { cookie: { name: 'a', value: '', sameSite: 'Some' } },
  ],
  '/actions': [
    {},
    { actions: [{ type: 'other', id: 'a', actions: [] }] },
    { actions: [{ type: 'key', id: 'k', actions: [{ type: 'keyDown', value: 'ab' }] }] },
  ],
  '/alert/text': [{}, { text: 1 }],
  '/print': [{ scale: 9 }, { orientation: 'askew' }, { page: { width: -1 } }],
  '/permissions': [{}, { descriptor: { name: 'none' }, state: 'granted' }],
  '/moz/context': [{}, { context: 'other' }],
  '/moz/addon/install': [{}, { addon: 'AAAA', temporary: true }],
  '/moz/addon/uninstall': [{}, { id: 'none@example.org' }],
  '/webauthn/authenticator': [{}, { protocol: 'other', transport: 'usb' }],
  // Last, because some of these are taken.
  '/timeouts': [{ script: -1 }, { implicit: 'long' }, { pageLoad: 1.5 }, { implicit: null }, { other: 1 }],
};
