import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import { html, serve } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { assertPasses, fixture, mocha, project } from '../support/project.mjs';

const PAGES = {
  '/': html('', fixture('stubs/requests.app.js')),
  '/forget': (_, response) => response.setHeader('set-cookie', ['one=; Max-Age=0', 'two=; Max-Age=0']).end(),
  async '/echo'(request, response) {
    const { length } = await buffer(request);
    const { cookie, 'x-sent': sent, 'content-type': type } = request.headers;
    // Browsers differ in whether a redirect that drops the body drops its type.
    const echo = { method: request.method, length, type: length > 0 && type, sent, cookie };
    response.setHeader('content-type', 'application/json').end(JSON.stringify(echo));
  },
  async '/answer'(request, response, query) {
    const { fail, status, statusText, headers, body } = JSON.parse(query.get('reply'));
    await buffer(request).catch(() => {});
    if (fail) return request.socket.destroy();
    const own = body === null ? {} : { 'content-length': Buffer.byteLength(body) };
    return response.writeHead(status, statusText, { ...headers, ...own }).end(body);
  },
};

test(`${browser}: an app cannot tell a stub from a server`, async () => {
  const spec = fixture('stubs/spec.mjs').replace('SEED = 1', `SEED = ${Number(process.env.TEST_SEED ?? 1)}`);
  const args = ['spec.mjs', `--autowait-browser=${browser}`, '--timeout=90000'];
  assertPasses(await mocha(project({ 'spec.mjs': spec }), args, await serve(PAGES)), 1);
});
