import { test } from 'node:test';
import { html, serve } from '../support/app.mjs';
import { assertPasses, configured, fixture, mocha, project } from '../support/project.mjs';

const app = await serve({ '/': html('<meta name="viewport" content="width=device-width"><p>app</p>') });
const run = (settings, files) =>
  mocha(
    project({ ...configured(settings), 'facts.js': fixture('emulation/facts.js'), ...files }),
    ['--timeout=20000'],
    app,
  );

test('what a spec emulates through DevTools ends with its file', async () => {
  const files = {
    'test/a.js': fixture('emulation/narrow.js'),
    'test/b.js': fixture('emulation/devtools.js'),
    'test/c.js': fixture('emulation/after-devtools.js'),
  };
  assertPasses(await run({ viewport: '320x480' }, files), 3);
});

test('mobile emulation in the capabilities holds in each file', async () => {
  const mobileEmulation = { deviceMetrics: { width: 390, height: 844, pixelRatio: 3 } };
  const spec = fixture('emulation/phone.js');
  const capabilities = { 'goog:chromeOptions': { mobileEmulation } };
  assertPasses(await run({ capabilities }, { 'test/a.js': spec, 'test/b.js': spec }), 2);
});

test("the capabilities' window size also holds for an app in a window of its own", async () => {
  const capabilities = { 'goog:chromeOptions': { args: ['--window-size=900,700'] } };
  const spec = `import { sut } from 'autowait/page'; it('is as wide', () => expect(sut().innerWidth).to.equal(900));`;
  assertPasses(await run({ capabilities, unframe: true }, { 'test/a.js': spec }), 1);
});

test('what a spec emulates through BiDi ends with its file', async () => {
  const files = {
    'test/a.js': fixture('emulation/bidi.js'),
    'test/b.js': fixture('emulation/after-bidi.js'),
  };
  assertPasses(await run({ capabilities: { webSocketUrl: true } }, files), 2);
});
