import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { html, serve } from '../support/app.mjs';
import { assertPasses, fixture, mocha, project } from '../support/project.mjs';

const MEGABYTE = 1 << 20;
/** Answers in Mocha's process with the bytes that it holds. */
const METER = fixture('bounds/meter.js');
const ARGS = [
  '--require=./meter.js',
  '--expose-gc',
  '--timeout=0',
  `--autowait-capabilities={"goog:chromeOptions":{"args":["--js-flags=--expose-gc","--enable-precise-memory-info"]}}`,
];

test('memory in the page and in Node stays flat over 5,000 steps beside a busy poller', async () => {
  const page = html(
    '<p></p>',
    `(async () => { for (;;) { await (await fetch('/slow')).json(); document.querySelector('p').textContent = Math.random(); await new Promise((resume) => setTimeout(resume)); } })();`,
  );
  const spec = fixture('bounds/many-steps.js');
  const run = await mocha(project({ 'meter.js': METER, 'test/a.js': spec }), ARGS, await serve({ '/': page }));
  assertPasses(run, 5001);
  const [inPage, inNode] = /GROWTH (\S+) (\S+)/.exec(run.output).slice(1).map(Number);
  // Mocha itself keeps listeners and a result for each test.
  assert.ok(
    inPage < 2.5 * MEGABYTE && inNode < 8 * MEGABYTE,
    `The page grew by ${inPage} bytes, and Node by ${inNode}`,
  );
});

test('large uploads and downloads stream through the host', async () => {
  const chunk = Buffer.alloc(MEGABYTE);
  const pages = {
    '/': '',
    '/down': (_, response) => Readable.from(Array.from({ length: 200 }, () => chunk)).pipe(response),
    '/up': async (request, response) => response.end(String(await request.reduce((sum, part) => sum + part.length, 0))),
  };
  const spec = fixture('bounds/streams.js');
  assertPasses(await mocha(project({ 'meter.js': METER, 'test/a.js': spec }), ARGS, await serve(pages)), 1);
});

test('endless logging and timers are cut short, with a notice', async () => {
  const page = html(
    '',
    `function flood() { for (let count = 0; count < 15000; count++) setTimeout(() => {}, 60000); for (let line = 0; line < 500; line++) console.log(line); }`,
  );
  const spec = `import { sut } from 'autowait/page'; it('floods', function () { this.timeout(0); sut().flood(); for (let line = 0; line < 10500; line++) console.log('line'); });`;
  const reader = `import { readFileSync } from 'node:fs'; process.on('exit', () => console.log(/"dropped":\\d+/.exec(readFileSync('autowait-results/timeline.html', 'utf8'))[0]));`;
  const run = await mocha(
    project({ 'test/a.js': spec, 'test/b.mjs': reader }),
    ['--autowait-timeline=true'],
    await serve({ '/': page }),
  );
  assertPasses(run, 1);
  assert.match(run.output, /The app logs or starts work without end/);
  assert.equal(run.stdout.match(/^line$/gm).length, 10_000);
  assert.match(run.output, /this step logged more than 10000 lines[^]*"dropped":\d{5}/);
});
