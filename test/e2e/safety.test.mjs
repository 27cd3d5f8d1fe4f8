// The host's guards, tried on a real `autowait serve`, which starts the same host as a run does.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, symlinkSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { WebSocket } from 'ws';
import { serve, SLOW_SPEC } from '../support/app.mjs';
import { assertFails, mocha, project, ROOT, start } from '../support/project.mjs';

const folder = project({
  'a.js': SLOW_SPEC,
  'secret.txt': 'secret',
  'public/index.html': 'app',
  'public/.env': 'secret',
  'public/.git/config': 'secret',
});
symlinkSync(join(folder, 'secret.txt'), join(folder, 'public/link.txt'));

async function startHost(app) {
  const host = start(folder, [join(ROOT, 'dist/cli.js'), 'serve', 'a.js', `--autowait-app=${app}`]);
  after(() => host.child.kill());
  const [, port, secret] = await host.until(/:(\d+)\/\S*#autowait=(\w+)/);
  const ask = (path, options = {}) =>
    new Promise((resolve) => {
      const onAnswer = async (response) =>
        resolve([response.statusCode, options.method ? '' : (await response.toArray()).join('')]);
      request({ host: '127.0.0.1', port, path, agent: false, ...options }, onAnswer)
        .on('connect', onAnswer)
        .end();
    });
  return { port, secret, ask };
}

let strangerCalls = 0;
const stranger = await serve({ '/': (_, response) => response.end(String(++strangerCalls)) });
const onFolder = await startHost('public');
const onUrl = await startHost((await serve({ '/': 'app' })).url);

test('the host serves nothing outside its root, and no dotfiles', async () => {
  assert.deepEqual(await onFolder.ask('/index.html'), [200, 'app']);
  for (const path of [
    '/../secret.txt',
    '/%2e%2e/secret.txt',
    '/..%2fsecret.txt',
    '/..%5csecret.txt',
    '/.env',
    '/%2eenv',
    '/.git/config',
    '/link.txt',
    '/%00',
    '/%',
  ]) {
    assert.equal((await onFolder.ask(path))[0], 404, path);
  }
});

test('the host forwards only to the app', async () => {
  const authority = `127.0.0.1:${stranger.port}`;
  assert.deepEqual(await onUrl.ask('/'), [200, 'app']);
  assert.equal((await onUrl.ask(`${stranger.url}/`))[0], 403);
  assert.equal((await onUrl.ask('/', { headers: { host: authority } }))[0], 403);
  assert.equal((await onUrl.ask(authority, { method: 'CONNECT' }))[0], 403);
  assert.deepEqual(await onUrl.ask(`//${authority}/`), [200, 'app']);
  assert.equal(strangerCalls, 0);
});

test("the channel needs the run's secret, its Host and its Origin", async () => {
  const { port, secret } = onFolder;
  const opens = async (given, headers) => {
    const socket = new WebSocket(`ws://127.0.0.1:${port}/__autowait__/?secret=${given}`, {
      headers: { origin: `http://127.0.0.1:${port}`, ...headers },
    });
    return once(socket, 'open').then(
      () => !socket.close(),
      () => false,
    );
  };
  const tries = [
    opens(secret),
    opens(''),
    opens(onUrl.secret),
    opens(secret, { origin: 'http://other.test' }),
    opens(secret, { host: 'other.test', origin: 'http://other.test' }),
  ];
  assert.deepEqual(await Promise.all(tries), [true, false, false, false, false]);
  assert.equal((await onFolder.ask('/__autowait__/specs.js', { headers: { 'sec-fetch-site': 'cross-site' } }))[0], 403);
});

test("a screenshot's name cannot leave the project's folder", async () => {
  const outside = project();
  const names = ['../escaped', join(outside, 'escaped'), 'link/escaped'];
  const cwd = project({
    'public/index.html': 'app',
    'test/a.js': `import { screenshot } from 'autowait/page'; for (const name of ${JSON.stringify(names)}) it(name, () => screenshot(name));`,
  });
  symlinkSync(outside, join(cwd, 'link'));
  const run = await mocha(cwd, ['--autowait-app=public']);
  assertFails(run, /would be saved outside the project's folder/);
  assert.deepEqual(
    [run.stats.failures, existsSync(join(outside, 'escaped.png')), existsSync(join(cwd, '../escaped.png'))],
    [3, false, false],
  );
});
