// Readies a clone: its packages, its build, and the programs named on the command line.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DOWNLOADS, locate } from './browsers.mjs';

/** For each need, its programs and the Debian package of each. */
const NEEDS = {
  chrome: { chrome: 'chromium', chromedriver: 'chromium-driver' },
  firefox: { firefox: 'firefox-esr' },
  webkit: { WebKitWebDriver: 'webkit2gtk-driver', Xvfb: 'xvfb' },
  java: { java: 'default-jre-headless' },
};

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
const install = () =>
  `apt-get update -qq && apt-get install -y -qq --no-install-recommends ${missing()
    .map(([, name]) => name)
    .join(' ')}`;

const attempt = async (what, work) => {
  console.log(what);
  try {
    await work();
  } catch (error) {
    console.error(error.message.split('\n')[0]);
  }
};
if (missing().length > 0 && process.getuid?.() === 0 && existsSync('/etc/debian_version'))
  await attempt('Installing browsers with apt.', () => run(install()));
if (missing().some(([program]) => program.startsWith('chrome')))
  await attempt('Downloading Chrome with WebdriverIO.', download);
if (missing().length > 0) {
  console.error(
    `Could not get ${missing()
      .map(([program]) => program)
      .join(', ')}. On Debian, run:\n  sudo sh -c '${install()}'`,
  );
  process.exit(1);
}
linkDownloads();

async function download() {
  const { setupBrowser, setupDriver } = await import('@wdio/utils/node');
  const options = { cacheDir: resolve('node_modules/.cache/autowait') };
  const [chrome] = (await setupBrowser(options, [{ browserName: 'chrome' }])).flat(3);
  const [driver] = (
    await setupDriver(options, [{ browserName: 'chrome', browserVersion: chrome.browserVersion }])
  ).flat(3);
  mkdirSync(dirname(fileURLToPath(DOWNLOADS)), { recursive: true });
  writeFileSync(DOWNLOADS, JSON.stringify({ chrome: chrome.executablePath, chromedriver: driver.executablePath }));
}

/** npm scripts have this folder on their PATH, where autowait looks. It finds the driver's download by itself. */
function linkDownloads() {
  if (!existsSync(DOWNLOADS)) return;
  const { chrome } = JSON.parse(readFileSync(DOWNLOADS, 'utf8'));
  writeFileSync('node_modules/.bin/chrome', `#!/bin/sh\nexec '${chrome.replaceAll("'", "'\\''")}' "$@"\n`, {
    mode: 0o755,
  });
}
