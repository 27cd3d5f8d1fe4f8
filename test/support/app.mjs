// An app for tests to open: pages given by path, beside endpoints that are slow in various ways.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { lookup } from 'mrmime';
import { WebSocketServer } from 'ws';
import { fixture, ROOT } from './project.mjs';

export const html = (body, script = '') =>
  `<!doctype html><meta charset="utf-8"><title>app</title><body>${body}<script>${script}</script>`;

/** A page whose button goes through a request, a timer and a transition before `#out` says "saved". */
export const SLOW_PAGE = html(
  '<button id="go">Go</button><p id="out" style="transition: opacity 100ms">idle</p>',
  fixture('slow-page/save.app.js'),
);

/** Every route first waits `?wait=` milliseconds. */
const ROUTES = {
  '/slow': (_, response, query) => {
    const headers = {
      'content-type': query.get('type') ?? 'application/json',
      ...JSON.parse(query.get('headers') ?? '{}'),
    };
    response.writeHead(Number(query.get('status') ?? 200), headers).end(query.get('body') ?? '{}');
  },
  '/never': () => {},
  '/hang-up': (request) => request.socket.destroy(),
  '/headers': (request, response) => response.end(JSON.stringify(request.headers)),
  '/chunks': async (_, response, query) => {
    response.writeHead(200, { 'content-type': query.get('type') ?? 'text/plain', 'x-content-type-options': 'nosniff' });
    for (let left = Number(query.get('count') ?? Infinity); left > 0 && !response.destroyed; left--) {
      response.write('data: 1\n\n');
      await sleep(100);
    }
    response.end();
  },
};

/** `pages` maps a path to HTML, to `{ body, headers, status }`, or to a request handler. */
export async function serve(pages = {}, tls) {
  const answer = async (request, response) => {
    const { pathname, searchParams: query } = new URL(request.url, 'http://localhost');
    if (query.has('wait')) await sleep(Number(query.get('wait')));
    response.setHeader('cache-control', 'no-store');
    const found = pages[pathname] ?? ROUTES[pathname];
    if (typeof found === 'function') return found(request, response, query);
    const type = lookup(pathname) ?? 'text/html';
    if (pathname.startsWith('/node_modules/'))
      return response.writeHead(200, { 'content-type': type }).end(readFileSync(join(ROOT, pathname)));
    const { body = found, headers, status = found === undefined ? 404 : 200 } = typeof found === 'object' ? found : {};
    return response.writeHead(status, { 'content-type': type, ...headers }).end(body);
  };
  const server = tls ? createSecureServer(tls, answer) : createServer(answer);
  // Answers each message after 200 ms. With `?push` it also talks unasked.
  new WebSocketServer({ server }).on('connection', (socket, { url }) => {
    const timer = url.includes('push') && setInterval(() => socket.send('tick'), 100).unref();
    socket.on('message', () => url.includes('mute') || setTimeout(() => socket.send('answer'), 200));
    socket.on('close', () => clearInterval(timer)).on('error', () => socket.terminate());
  });
  server.on('connection', (socket) => socket.unref());
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve).unref());
  const { port } = server.address();
  const url = `${tls ? 'https' : 'http'}://127.0.0.1:${port}`;
  return { url, port, env: { AUTOWAIT_APP: url }, close: () => server.close().closeAllConnections() };
}

/** A page spec that passes against SLOW_PAGE only if the run waits. */
export const SLOW_SPEC = fixture('slow-page/page.js');

export const SLOW_NODE_SPEC = fixture('slow-page/node.js');

export const runnerPage = (
  code,
  version = '',
  head = '',
) => `<!doctype html><meta charset="utf-8"><body><div id="mocha"></div>
  <script src="../node_modules/mocha${version}/mocha.js"></script>${head}<script src="../node_modules/chai4/chai.js"></script>
  <script>mocha.setup('bdd'); var expect = chai.expect; ${code}</script>`;

let nextPort = 21_000 + (process.pid % 500) * 20;

/** Below those that the system hands out, which another program could be given before the test has used it. */
export async function freePort() {
  const port = nextPort++;
  const server = createServer().listen(port, '127.0.0.1');
  const isFree = await once(server, 'listening').catch(() => false);
  server.close();
  return isFree ? port : freePort();
}
