import { test } from 'node:test';
import { html, nodeSpec, serve } from '../support/app.mjs';
import { assertPasses, configured, mocha, project } from '../support/project.mjs';

const app = await serve({ '/': html('<meta name="viewport" content="width=device-width"><p>app</p>') });
const run = (settings, files) => mocha(project({ ...configured(settings), ...files }), ['--timeout=20000'], app);

const FACTS = `const facts = () => browser.execute(() => [innerWidth, devicePixelRatio, navigator.userAgent === 'Robot', matchMedia('(prefers-color-scheme: dark)').matches, navigator.onLine]);`;

test('what a spec emulates through DevTools ends with its file', async () => {
  const files = {
    'test/a.js': nodeSpec(`${FACTS}
      it('starts narrow, and follows the window', async () => {
        assert.deepEqual(await size(), [320, 480]);
        browser.addCommand('answer', () => 42);
        await browser.setWindowSize(800, 600);
        assert.equal((await size())[0], 800);
        await browser.minimizeWindow();
      });`),
    'test/b.js': nodeSpec(`${FACTS}
      it('emulates, whatever the window does', async () => {
        assert.deepEqual([await size(), await browser.execute(() => document.hidden)], [[320, 480], false]);
        await browser.sendCommand('Emulation.setDeviceMetricsOverride', { width: 400, height: 700, deviceScaleFactor: 2, mobile: true });
        await browser.sendCommand('Emulation.setUserAgentOverride', { userAgent: 'Robot' });
        await browser.sendCommand('Emulation.setEmulatedMedia', { features: [{ name: 'prefers-color-scheme', value: 'dark' }] });
        await browser.setWindowSize(900, 600);
        await visit('/');
        await browser.setNetworkConditions({ offline: true, latency: 0, throughput: 0 });
        assert.deepEqual(await facts(), [400, 2, true, true, false]);
      });`),
    'test/c.js': nodeSpec(`${FACTS}
      it('has the settings again, and its custom commands', async () => {
        assert.deepEqual([await facts(), await browser.answer()], [[320, 1, false, false, true], 42]);
      });`),
  };
  assertPasses(await run({ viewport: '320x480' }, files), 3);
});

test('mobile emulation in the capabilities holds in each file', async () => {
  const mobileEmulation = { deviceMetrics: { width: 390, height: 844, pixelRatio: 3 } };
  const spec = nodeSpec(`it('is a phone', async () => {
    assert.deepEqual(await size(), [390, 844]);
    await browser.sendCommand('Emulation.setDeviceMetricsOverride', { width: 500, height: 500, deviceScaleFactor: 1, mobile: true });
  });`);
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
    'test/a.js': nodeSpec(`${FACTS}
      it('emulates', async () => {
        await browser.setViewport({ width: 400, height: 700, devicePixelRatio: 2 });
        await browser.emulate('userAgent', 'Robot');
        await browser.addInitScript(() => { window.added = true; });
        await visit('/');
        assert.deepEqual([await facts(), await browser.execute(() => window.added)], [[400, 2, true, false, true], true]);
      });`),
    'test/b.js': nodeSpec(`${FACTS}
      it('has the settings again', async () => {
        assert.deepEqual([await facts(), await browser.execute(() => 'added' in window)], [[1280, 1, false, false, true], false]);
      });`),
  };
  assertPasses(await run({ capabilities: { webSocketUrl: true } }, files), 2);
});
