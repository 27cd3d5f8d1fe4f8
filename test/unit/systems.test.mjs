// The branches for macOS and Windows, taken on whatever system runs this.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { buildSync } from 'esbuild';
import { serve } from '../support/app.mjs';
import { eventually, project, ROOT, start } from '../support/project.mjs';

const POSIX = { skip: process.platform === 'win32' && 'its programs are shell scripts' };

// As files, since this code starts the reaper that lies beside it.
const built = project();
const names = 'browsers/find browsers/download browsers/keep-alive browsers/webdriver process/child process/temporary';
buildSync({
  entryPoints: `${names} process/reaper`.split(' ').map((name) => join(ROOT, `src/node/${name}.ts`)),
  entryNames: '[name]',
  outdir: built,
  bundle: true,
  platform: 'node',
  packages: 'external',
});
const source = createRequire(join(built, 'package.json'));
const { findBinary, findDriver } = source('./find.js');
const { chromeVersion } = source('./download.js');
const { Child } = source('./child.js');
const { browserRoot, temporaryVariables } = source('./temporary.js');

function programs(files) {
  const folder = project(Array.isArray(files) ? Object.fromEntries(files.map((name) => [name, ''])) : files);
  for (const name of readdirSync(folder, { recursive: true })) chmodSync(join(folder, name), 0o755);
  return folder;
}

test("on Windows a program is found by PATHEXT, and never as npm's shell script", async () => {
  const folder = programs(['a/geckodriver', 'a/geckodriver.js', 'a/geckodriver.cmd', 'b/msedgedriver.exe']);
  const env = { PATH: `${folder}/a;"${folder}/b"`, PATHEXT: '.JS;.EXE;.CMD' };
  const find = (name, settings) => findDriver(name, settings, '', { platform: 'win32', env });
  assert.equal(await find('firefox', { driver: 'geckodriver' }), join(folder, 'a/geckodriver.cmd'));
  assert.equal(await find('firefox', { driver: join(folder, 'a/geckodriver') }), join(folder, 'a/geckodriver.cmd'));
  assert.equal(await find('edge', {}), join(folder, 'b/msedgedriver.exe'));
});

test("an installed driver comes ahead of a package's launcher", POSIX, async () => {
  const folder = programs(['node_modules/.bin/geckodriver', 'bin/geckodriver']);
  const find = (PATH) => findDriver('firefox', { driver: 'geckodriver' }, '', { platform: 'linux', env: { PATH } });
  assert.equal(await find(`${folder}/node_modules/.bin:${folder}/bin`), join(folder, 'bin/geckodriver'));
  assert.equal(await find(`${folder}/node_modules/.bin`), join(folder, 'node_modules/.bin/geckodriver'));
});

test('a browser is found where each system installs it, and advice fits the system', () => {
  const mac = 'Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge';
  const windows = 'Google/Chrome/Application/chrome.exe';
  const folder = programs([mac, windows]);
  assert.ok(findBinary('edge', {}, { platform: 'darwin', env: { HOME: folder } }).endsWith(join(mac)));
  assert.equal(findBinary('chrome', {}, { platform: 'win32', env: { LOCALAPPDATA: folder } }), join(folder, windows));
  assert.throws(() => findBinary('firefox', {}, { platform: 'win32', env: {} }), /\(get Firefox\)/);
  assert.throws(() => findBinary('firefox', {}, { platform: 'linux', env: {} }), /apt install/);
});

test("on Windows, Chrome's version is read from its folder, and Chrome is not run", POSIX, () => {
  const chrome = { 'chrome.exe': '#!/bin/sh\necho Chrome 1.2.3.4' };
  const version = (files, platform = 'win32') =>
    chromeVersion(join(programs({ ...chrome, ...files }), 'chrome.exe'), platform);
  const two = { '99.0.1.2/chrome.dll': '', '140.0.3.4/chrome.dll': '' };
  assert.equal(version(two), '140.0.3.4');
  assert.equal(version({ ...two, 'new_chrome.exe': '' }), '99.0.1.2');
  assert.equal(version({ '141.0.5.6.manifest': '' }), '141.0.5.6');
  assert.equal(version({}), undefined);
  assert.equal(version(two, 'darwin'), '1.2.3.4');
});

test('workers that download a driver at once all get it, and a later run takes it in silence', POSIX, async () => {
  const { ZipArchive } = await import('archiver');
  let requests = 0;
  const held = [];
  const mirror = createServer((request, response) => {
    requests++;
    held.push(response);
    if (held.length < 3) return;
    for (const waiting of held) {
      const archive = new ZipArchive();
      archive.pipe(waiting);
      archive.append('driver', { name: `${/(chromedriver-.*)\.zip/.exec(request.url)[1]}/chromedriver`, mode: 0o755 });
      void archive.finalize();
    }
  });
  await once(mirror.listen(0, '127.0.0.1').unref(), 'listening');
  const folder = programs({ chrome: '#!/bin/sh\necho Chrome 140.0.1.2' });
  const url = `http://127.0.0.1:${mirror.address().port}/`;
  // The proxy keeps a fallback to the public index on this machine.
  const env = { PATH: '', CHROMEDRIVER_CDNURL: url, https_proxy: url, no_proxy: '127.0.0.1' };
  const script = `require(${JSON.stringify(join(built, 'find.js'))}).findDriver('chrome', {}, './chrome').then(console.log)`;
  const worker = () => start(folder, ['-e', script], env).ended;
  for (const { stdout, output } of await Promise.all([worker(), worker(), worker()]))
    assert.equal(existsSync(stdout.trim()) && readFileSync(stdout.trim(), 'utf8'), 'driver', output);
  const { output, stdout } = await worker();
  assert.deepEqual([output, requests], [stdout, 3]);
  assert.deepEqual(readdirSync(join(folder, 'node_modules/.cache/autowait')), ['chromedriver']);
});

test("a browser's temporary files go to its folder, whose path leaves room for a socket", POSIX, () => {
  assert.deepEqual(temporaryVariables('/a', 'linux'), { TMPDIR: '/a' });
  assert.deepEqual(temporaryVariables('/a', 'darwin'), { TMPDIR: '/a', MAC_CHROMIUM_TMPDIR: '/a' });
  assert.deepEqual(temporaryVariables('C:\\a', 'win32'), { TMP: 'C:\\a', TEMP: 'C:\\a' });
  const long = `/var/folders/zz/${'x'.repeat(30)}/T`;
  assert.deepEqual(
    [browserRoot(long, 'darwin'), browserRoot('/scratch', 'linux'), browserRoot(long, 'win32')],
    ['/tmp', '/scratch', long],
  );
});

test('on Windows a tree is ended by taskkill, and an id that has ended is left alone', POSIX, async (context) => {
  const folder = programs({
    taskkill: '#!/bin/sh\necho "$@" >> "$0.log"\nkill -s KILL -- "-$2"',
    'driver.cmd': '#!/bin/sh\necho "$1" >&2\nexit 3',
  });
  const { PATH } = process.env;
  process.env.PATH = `${folder}:${PATH}`;
  context.after(() => (process.env.PATH = PATH));
  const log = join(folder, 'taskkill.log');

  const batch = new Child(join(folder, 'driver.cmd'), ['two words'], { platform: 'win32' });
  assert.equal(await batch.ended, 'exited with code 3');
  await eventually(() => batch.output === 'two words\n');
  await batch.stop();
  assert.equal(existsSync(log), false);

  const server = new Child('echo up; cat', [], { platform: 'win32', shell: true, gentle: true, keepsInput: true });
  await eventually(() => server.output === 'up\n');
  await server.stop();
  assert.equal(server.ending, 'was killed by SIGKILL');
  assert.match(readFileSync(log, 'utf8'), /^\/pid \d+ \/t \/f\n$/);
});

test("a grid's session is kept from idling, even after a command that fails", async () => {
  let asked = 0;
  const grid = await serve({
    '/session/7/timeouts': (_, response) => response.writeHead(asked++ === 0 ? 500 : 200).end('{"value":{}}'),
  });
  const driver = Object.assign(new (source('./webdriver.js').WebDriver)(new URL(grid.url)), { id: '7' });
  const stop = source('./keep-alive.js').keepAlive(driver, 1);
  await eventually(() => asked >= 3);
  stop();
  driver.close();
});
