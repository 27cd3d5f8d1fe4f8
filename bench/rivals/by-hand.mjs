// The least that the example's suite can take if each step waits for the app to settle: Mocha and a bare driver, with
// no probe, host or bundle, and a wait written for each step. Between files it removes only the cookies.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { startDriver } from './driver.mjs';

let base, driver;

async function send(method, path, body) {
  const [response] = await once(request(base + path, { method }).end(JSON.stringify(body)), 'response');
  const { value } = await json(response);
  assert.equal(response.statusCode, 200, value?.message);
  return value;
}

/** Runs `deed` in the page, and waits until `result` holds and the animations are over. */
const act = (deed, result) =>
  send('POST', '/execute/async', {
    script: `const [done] = arguments;
      const ends = ({ effect }) => effect.getTiming().iterations !== Infinity;
      ${deed};
      (function look() {
        if ((${result}) && !$.timers.length && !document.getAnimations().some(ends)) done();
        else setTimeout(look, 4);
      })();`,
    args: [],
  });
const counted = (left) => `$('#count').text() === '${left} left'`;
const addSamples = () => act(`$('#samples').click()`, counted(3));

/** Clicks, and waits for `result` in the next page. The driver drops a script whose page goes. */
async function follow(deed, result) {
  const unlessLeft = (error) => assert.match(error.message, /unloaded|script timeout|navigat|context/);
  await send('POST', '/execute/sync', { script: deed, args: [] });
  while ((await act('', `window.$ && ${result}`).catch(unlessLeft)) === undefined);
}

async function search(text, count) {
  await act(`$('#search').focus().select()`, true);
  const actions = [...text].flatMap((value) => ['keyDown', 'keyUp'].map((type) => ({ type, value })));
  await send('POST', '/actions', { actions: [{ type: 'key', id: 'keys', actions }] });
  await act('', `$('#todos li').length === ${count}`);
}

before(async () => {
  let port;
  ({ driver, port } = await startDriver({ detached: true }));
  base = `http://127.0.0.1:${port}/session`;
  const { sessionId } = await send('POST', '', { capabilities: { alwaysMatch: JSON.parse(process.env.CAPABILITIES) } });
  base += `/${sessionId}`;
});
after(() => process.kill(-driver.pid, 'SIGKILL'));

beforeEach(async () => {
  await send('POST', '/url', { url: process.env.AUTOWAIT_APP });
  await act('', counted(0));
});
afterEach(() => send('DELETE', '/cookie'));

it('add', async () => {
  await act(`$('#addTodo').click()`, counted(1));
  await act(`$('#title').val('Buy milk'); $('#addTodo').click()`, counted(2));
});

it('archive', async () => {
  await addSamples();
  await act(`$('#todos input')[1].click()`, counted(2));
  await follow(`$('#archiveName').val('Travel'); $('#archive').click()`, `$('h2').text() === 'Travel'`);
  await follow(`$('#back')[0].click()`, counted(2));
});

it('delete', async () => {
  await addSamples();
  await act(`$('.remove').first().click()`, true);
  await act(`$('#delete').click()`, counted(2));
});

it('search', async () => {
  await addSamples();
  await search('fer', 2);
  await search('zebra', 0);
  // Backspace.
  await search('\uE003', 3);
});
