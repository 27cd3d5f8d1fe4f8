import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runnerPage, serve, SLOW_PAGE } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { exampleServer } from '../support/example.mjs';
import { firstPixel } from '../support/png.mjs';
import { assertFails, assertPasses, mocha, project } from '../support/project.mjs';

/** As such suites are written: their own helpers, a new frame for each test, and a late start. */
const TODOS = `mocha.checkLeaks(); mocha.reporter('html');
  var frame;
  function S(selector) { return frame.contentWindow.jQuery(selector); }
  var wait = { forNothing: true };
  function openPage(path) {
    return function () {
      if (frame) frame.remove();
      frame = document.createElement('iframe');
      frame.src = path;
      document.body.appendChild(frame);
    };
  }
  var plainBefore = before;
  before = function () { [].forEach.call(arguments, function (step) { plainBefore(step); }); };
  describe('todos', function () {
    before(openPage('/'), function () { S('#addTodo').click(); });
    it('adds', function () { expect(S('#todos li').length).to.equal(1); });
    it('chains', function (done) {
      this.timeout(250);
      S('#addTodo').click();
      autowait.settled().then(function () { expect(S('#todos li').length).to.equal(2); }).then(done, done);
    });
    describe('in a new frame', function () {
      before(openPage('/'));
      it('remembers', function () { expect(autowait.S('#todos li').length).to.equal(2); });
    });
    it('is pending');
  });
  setTimeout(function () { (window.mochaPhantomJS || mocha).run(); }, 100);`;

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
  const page = runnerPage(`initMochaPhantomJS();
      var paint = function (colour) { document.documentElement.style.background = colour; };
      describe('phantom', function () {
        before(function () {
          callPhantom({ viewportSize: { width: 700, height: 500 } });
          expect(innerHeight).to.equal(500);
          document.body.innerHTML = '<input id="field" style="position: fixed; left: 50px; top: 50px; height: 40px">';
          callPhantom({ sendEvent: ['click', 60, 60] });
          callPhantom({ sendEvent: ['keypress', 'hi'] });
        });
        afterEach(function () {
          if (this.currentTest.state === 'failed') callPhantom({ screenshot: 'shots/deep/failed' });
          paint('blue');
        });
        it('acted', function () { expect([innerWidth, field.value]).to.eql([700, 'hi']); console.log('said in the page'); });
        it('fails', function () { paint('red'); throw new Error('on purpose'); });
      });
      mocha.run();`);
  const run = await mocha(project({ 'test/page.html': page }), [flag, 'test/page.html']);
  assertFails(run, /on purpose/, /said in the page/, /test\/page\.html:\d+/);
  assert.deepEqual(run.passed, ['phantom acted']);
  assert.deepEqual(firstPixel(readFileSync(join(run.cwd, 'shots/deep/failed.png'))), [255, 0, 0]);
});

test(`${browser}: the drop-in script gives a page the waiting with no host`, async () => {
  const suite = `var frame = document.body.appendChild(document.createElement('iframe'));
      describe('app', function () {
        before(function () { frame.src = '/app'; });
        before(function () { autowait.S('#go').click(); });
        it('saves', function () { expect(autowait.S('#out').text()).to.equal('saved'); });
        describe('on its next page', function () {
          before(function () { autowait.visit('/app?again'); });
          before(function () { autowait.S('#go').click(); });
          it('saves', function () { expect(autowait.S('#out').text()).to.equal('saved'); });
        });
      });
      var runner = mocha.run(function () { fetch('/result?' + [runner.stats.passes, runner.stats.failures, ...errors]); });
      var errors = [];
      runner.on('fail', function (test, error) { errors.push(error.message); });`;
  let report;
  const result = new Promise((resolve) => (report = resolve));
  const other = await serve({
    '/app': SLOW_PAGE,
    '/page': runnerPage(suite, '', '<script src="/node_modules/autowait/dist/autowait.js"></script>'),
    '/result': (request, response) => response.end(report(request.url)),
    '/ended': (_, response) => result.then((text) => response.end(text)),
  });
  // In a frame of another origin, nothing of ours reaches the page.
  const spec = `import { browser } from 'autowait';
      it('opens it', async function () {
        this.timeout(60000);
        await browser.execute(() => { document.body.innerHTML = '<iframe width="900" height="700" src="${other.url}/page"></iframe>'; });
        console.log(await (await fetch('${other.url}/ended')).text());
      });`;
  const run = await mocha(project({ 'test/a.mjs': spec }), [flag], await serve({ '/': '<body>' }));
  assert.match(run.output, /\/result\?2,0/);
});
