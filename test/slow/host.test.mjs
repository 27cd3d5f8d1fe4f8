import { createServer } from 'node:http';
import { test } from 'node:test';
import { serve, SLOW_NODE_SPEC, SLOW_PAGE } from '../support/app.mjs';
import { listening } from '../support/exchanges.mjs';
import { assertPasses, fixture, mocha, project } from '../support/project.mjs';

test('an app whose name only the proxy knows is reached through it', async () => {
  const proxy = await listening(
    createServer(({ url }, response) => response.writeHead(200, { 'content-type': 'text/html' }).end(`<p>${url}</p>`)),
  );
  const cwd = project({
    'no-names.js': fixture('host/no-names.js'),
    'test/a.js': `it('opens', () => expect(S('p').text()).to.equal('http://shop.test:81/'));`,
  });
  const args = ['--require=./no-names.js', '--autowait-app=http://shop.test:81'];
  assertPasses(await mocha(cwd, args, { env: { http_proxy: proxy, no_proxy: '' } }), 1);
});

test('a Node spec runs beside HTTP_PROXY', async () => {
  const proxy = await listening(createServer((_, response) => response.writeHead(502).end()));
  const { env } = await serve({ '/': SLOW_PAGE });
  assertPasses(await mocha(project({ 'test/a.js': SLOW_NODE_SPEC }), [], { env: { ...env, HTTP_PROXY: proxy } }), 1);
});
