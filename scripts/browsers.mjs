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

export function locate(program) {
  const folders = ['/', ...process.env.PATH.split(delimiter)];
  const paths = (NAMES[program] ?? [program]).flatMap((name) => folders.map((folder) => join(folder, name)));
  return (
    paths.find(existsSync) ?? (existsSync(DOWNLOADS) ? JSON.parse(readFileSync(DOWNLOADS, 'utf8'))[program] : undefined)
  );
}
