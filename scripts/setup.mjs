// Readies a clone: its packages, its build, and the programs named on the command line.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DOWNLOADS, downloads, locate } from './browsers.mjs';

/** For each need, its programs and the Debian package of each, if it has one. */
const NEEDS = {
  chrome: { chrome: 'chromium', chromedriver: 'chromium-driver' },
  firefox: { firefox: 'firefox-esr' },
  geckodriver: { geckodriver: undefined },
  webkit: { WebKitWebDriver: 'webkit2gtk-driver', Xvfb: 'xvfb' },
  java: { java: 'default-jre-headless' },
};

const CACHE = 'node_modules/.cache/autowait';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const run = (command) =>
  execSync(command, { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } });
const changedAt = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json'))
  run('npm ci --ignore-scripts --no-audit --no-fund --loglevel=error');
run('node scripts/build.mjs');
// The example and the tests load this package by its name, as a user's project does.
rmSync('node_modules/autowait', { force: true, recursive: true });
symlinkSync(resolve('.'), 'node_modules/autowait', 'junction');

const missing = () =>
  process.argv
    .slice(2)
    .flatMap((need) => Object.entries(NEEDS[need]))
    .filter(([program]) => !locate(program));
const lacks = (name) => missing().some(([program]) => program.startsWith(name));
const packages = () => missing().flatMap(([, name]) => name ?? []);
const install = () => `apt-get update -qq && apt-get install -y -qq --no-install-recommends ${packages().join(' ')}`;

const attempt = async (what, work) => {
  console.log(what);
  try {
    await work();
  } catch (error) {
    console.error(error.message.split('\n')[0]);
  }
};
if (packages().length > 0 && process.getuid?.() === 0 && existsSync('/etc/debian_version'))
  await attempt('Installing browsers with apt.', () => run(install()));
if (lacks('chrome')) await attempt('Downloading Chrome with WebdriverIO.', downloadChrome);
if (lacks('geckodriver') && locate('micromamba'))
  await attempt('Installing geckodriver from conda-forge.', installGeckodriver);
if (lacks('geckodriver')) await attempt('Downloading geckodriver with WebdriverIO.', downloadGeckodriver);
if (missing().length > 0) {
  const programs = missing().map(([program]) => program);
  console.error(`Could not get ${programs.join(', ')}.`);
  if (packages().length > 0) console.error(`On Debian, run:\n  sudo sh -c '${install()}'`);
  if (lacks('geckodriver')) console.error('Put geckodriver or micromamba on the PATH.');
  process.exit(1);
}
linkDownloads();

function remember(programs) {
  mkdirSync(dirname(fileURLToPath(DOWNLOADS)), { recursive: true });
  writeFileSync(DOWNLOADS, JSON.stringify({ ...downloads(), ...programs }));
}

function installGeckodriver() {
  const prefix = resolve(CACHE, 'conda-forge');
  const args = ['create', '-q', '-y', '-p', prefix, '--override-channels', '-c', 'conda-forge', 'geckodriver'];
  execFileSync(locate('micromamba'), args, { stdio: 'inherit' });
  const places = ['bin/geckodriver', 'Scripts/geckodriver.exe', 'Library/bin/geckodriver.exe', 'bin/geckodriver.exe'];
  remember({ geckodriver: places.map((place) => resolve(prefix, place)).find(existsSync) });
}

/** With the package that WebdriverIO uses for it. */
async function downloadGeckodriver() {
  const { download } = await import('geckodriver');
  remember({ geckodriver: await download(undefined, resolve(CACHE)) });
}

async function downloadChrome() {
  const { setupBrowser, setupDriver } = await import('@wdio/utils/node');
  const options = { cacheDir: resolve(CACHE) };
  const [chrome] = (await setupBrowser(options, [{ browserName: 'chrome' }])).flat(3);
  const [driver] = (
    await setupDriver(options, [{ browserName: 'chrome', browserVersion: chrome.browserVersion }])
  ).flat(3);
  remember({ chrome: chrome.executablePath, chromedriver: driver.executablePath });
}

/** npm scripts have this folder on their PATH, where autowait looks. It finds the driver's download by itself. */
function linkDownloads() {
  const { chrome } = downloads();
  if (!chrome) return;
  writeFileSync('node_modules/.bin/chrome', `#!/bin/sh\nexec '${chrome.replaceAll("'", "'\\''")}' "$@"\n`, {
    mode: 0o755,
  });
}
