// Where the browsers are that the tests and the benchmark need.
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** What setup.mjs has downloaded. */
export const DOWNLOADS = new URL('../node_modules/.cache/autowait-browsers.json', import.meta.url);

const NAMES = {
  chrome: [
    'google-chrome',
    'google-chrome-stable',
    'chromium',
    'chromium-browser',
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  ],
  firefox: ['firefox', 'firefox-esr', '/Applications/Firefox.app/Contents/MacOS/firefox'],
};

export function downloads() {
  return existsSync(DOWNLOADS) ? JSON.parse(readFileSync(DOWNLOADS, 'utf8')) : {};
}

export function locate(program) {
  // In npm scripts, the PATH has a `geckodriver` that is only WebdriverIO's downloader.
  const isDownloader = (folder) => program === 'geckodriver' && /node_modules[\\/]\.bin$/.test(folder);
  const folders = ['/', ...process.env.PATH.split(delimiter)].filter((folder) => !isDownloader(folder));
  const names = NAMES[program] ?? [program, `${program}.exe`];
  const paths = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  return [...paths, downloads()[program] ?? ''].find(existsSync);
}
