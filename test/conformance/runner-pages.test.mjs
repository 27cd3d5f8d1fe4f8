import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runnerPage, serve, SLOW_PAGE } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { exampleServer } from '../support/example.mjs';
import { firstPixel } from '../support/png.mjs';
import { assertFails, assertPasses, fixture, mocha, project, withEnv } from '../support/project.mjs';

/** As such suites are written: their own helpers, a new frame for each test, and a late start. */
const TODOS = fixture('runner-pages/todos.js');

const flag = `--autowait-browser=${browser}`;

test(`${browser}: runner pages on Mocha 1, 2, 5, 10 and 12 pass with no waits`, async () => {
  const files = Object.fromEntries(
    [1, 2, 5, 10, 12].map((version) => [`test/mocha ${version}.html`, runnerPage(TODOS, version)]),
  );
  const run = await mocha(project(files), [flag, ...Object.keys(files)], { env: await exampleServer() });
  assertPasses(run, 15);
  assert.equal(run.stats.pending, 5);
});

test(`${browser}: callPhantom resizes, sends events, and photographs the page as it was`, async () => {
  const page = runnerPage(fixture('runner-pages/phantom.js'));
  const run = await mocha(project({ 'test/page.html': page }), [flag, 'test/page.html']);
  assertFails(run, /on purpose/, /said in the page/, /test\/page\.html:\d+/);
  assert.deepEqual(run.passed, ['phantom acted']);
  assert.deepEqual(firstPixel(readFileSync(join(run.cwd, 'shots/deep/failed.png'))), [255, 0, 0]);
});

test(`${browser}: the drop-in script gives a page the waiting with no host`, async () => {
  const suite = fixture('runner-pages/drop-in.js');
  let report;
  const result = new Promise((resolve) => (report = resolve));
  const other = await serve({
    '/app': SLOW_PAGE,
    '/page': runnerPage(suite, '', '<script src="/node_modules/autowait/dist/autowait.js"></script>'),
    '/result': (request, response) => response.end(report(request.url)),
    '/ended': (_, response) => result.then((text) => response.end(text)),
  });
  // In a frame of another origin, nothing of ours reaches the page.
  const spec = fixture('runner-pages/open-in-frame.mjs');
  const run = await mocha(
    project({ 'test/a.mjs': spec }),
    [flag],
    withEnv(await serve({ '/': '<body>' }), { PAGE: `${other.url}/page` }),
  );
  assert.match(run.output, /\/result\?2,0/);
});
