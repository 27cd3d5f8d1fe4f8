import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, isAbsolute, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { within } from '../process/time.js';
import { notice } from '../report/notice.js';
import type { BrowserName, Settings } from '../settings/types.js';
import { AutowaitError, messageOf } from '../shared/errors.js';
import { quietly } from './quietly.js';

const { env } = process;
const onWindows = (path: string): string[] =>
  [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA].flatMap((root) => (root ? join(root, path) : []));
const onMac = (name: string, binary = name): string => `/Applications/${name}.app/Contents/MacOS/${binary}`;
const miniBrowsers = ['x86_64', 'aarch64'].flatMap((cpu) =>
  ['webkit2gtk-4.1', 'webkit2gtk-4.0', 'webkitgtk-6.0'].flatMap((kit) => [
    `/usr/lib/${cpu}-linux-gnu/${kit}/MiniBrowser`,
    `/usr/libexec/${kit}/MiniBrowser`,
  ]),
);

const PROGRAMS: Record<BrowserName, { binaries: Array<string | undefined>; driver: string; install: string }> = {
  chrome: {
    binaries: [
      env.CHROME_BIN,
      env.CHROME_PATH,
      'google-chrome',
      'google-chrome-stable',
      'chromium',
      'chromium-browser',
      'chrome',
      onMac('Google Chrome'),
      onMac('Chromium'),
      ...onWindows('Google/Chrome/Application/chrome.exe'),
    ],
    driver: 'chromedriver',
    install: 'apt install chromium chromium-driver',
  },
  edge: {
    binaries: [
      'microsoft-edge',
      'microsoft-edge-stable',
      onMac('Microsoft Edge'),
      ...onWindows('Microsoft/Edge/Application/msedge.exe'),
    ],
    driver: 'msedgedriver',
    install: 'get Microsoft Edge and its msedgedriver',
  },
  firefox: {
    binaries: [
      env.FIREFOX_BIN,
      'firefox',
      'firefox-esr',
      onMac('Firefox', 'firefox'),
      ...onWindows('Mozilla Firefox/firefox.exe'),
    ],
    driver: 'geckodriver',
    install: 'apt install firefox-esr',
  },
  webkit: { binaries: miniBrowsers, driver: 'WebKitWebDriver', install: 'apt install webkit2gtk-driver xvfb' },
  safari: { binaries: [onMac('Safari')], driver: 'safaridriver', install: 'on macOS, run safaridriver --enable' },
};

/** The path of a program that is given by path or by name. */
export function which(program: string): string | undefined {
  const endings = process.platform === 'win32' ? ['', '.exe'] : [''];
  const folders = isAbsolute(program)
    ? ['']
    : (env.PATH ?? '').split(delimiter).filter((folder) => folder && !isLauncher(folder, program));
  return folders.flatMap((folder) => endings.map((ending) => join(folder, program + ending))).find(canRun);
}

/** In npm scripts the `chromedriver` package's launcher is on the PATH, even where its download failed. */
function isLauncher(folder: string, program: string): boolean {
  return program === 'chromedriver' && /node_modules[\\/]\.bin$/.test(folder);
}

function canRun(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function named(setting: 'binary' | 'driver', program: string): string {
  const found = which(program);
  if (found) return found;
  throw new AutowaitError(
    `The "${setting}" setting names ${program}, which is not a program that can be run. Correct it, or remove it to have the browser's ${setting} looked for.`,
  );
}

export function findBinary(name: BrowserName, { binary }: Settings): string {
  if (binary) return named('binary', binary);
  const found = PROGRAMS[name].binaries.map((program) => program && which(program)).find(Boolean);
  if (found) return found;
  throw new AutowaitError(
    `The browser ${name} was not found. Install it (${PROGRAMS[name].install}), or give its path in the "binary" setting.`,
  );
}

/** Looks in the setting, in the `chromedriver` package, on the PATH, and only then has WebdriverIO download one. */
export async function findDriver(name: BrowserName, { driver }: Settings, binary: string): Promise<string> {
  if (driver) return named('driver', driver);
  const { driver: program, install } = PROGRAMS[name];
  const found = (name === 'chrome' ? fromPackage() : undefined) ?? which(program);
  if (found) return found;
  const missing = (why: string): Error =>
    new AutowaitError(
      `${program} was not found${why}. Install it (${install}), or give its path in the "driver" setting.`,
    );
  if (name !== 'chrome') throw missing('');
  notice('chromedriver was not found, so WebdriverIO is downloading one.');
  try {
    return await within(60_000, download(binary), () => {
      throw new Error('no answer in 60 s');
    });
  } catch (error) {
    throw missing(`, and could not be downloaded (${messageOf(error).split('\n')[0]})`);
  }
}

function fromPackage(): string | undefined {
  try {
    const { path } = createRequire(join(process.cwd(), 'package.json'))('chromedriver') as { path: string };
    return which(path);
  } catch {
    // The package is optional.
    return undefined;
  }
}

interface Downloads {
  setupDriver(options: { cacheDir: string }, capabilities: object[]): Promise<unknown[]>;
}

async function download(binary: string): Promise<string> {
  // This part of WebdriverIO can only be imported, so `resolve` does not find it.
  const folders = createRequire(require.resolve('webdriverio')).resolve.paths('@wdio/utils') ?? [];
  const module = folders.map((folder) => join(folder, '@wdio/utils/build/node.js')).find(existsSync) ?? '';
  const { setupDriver } = (await quietly(() => import(pathToFileURL(module).href))) as Downloads;
  const cacheDir = env.WEBDRIVER_CACHE_DIR ?? join(process.cwd(), 'node_modules/.cache/autowait');
  const browserVersion = /\d+(\.\d+){3}/.exec(
    spawnSync(binary, ['--version'], { encoding: 'utf8', timeout: 5000 }).stdout,
  )?.[0];
  const results = (await setupDriver({ cacheDir }, [{ browserName: 'chrome', browserVersion }])).flat(3);
  return (results.find(Boolean) as { executablePath: string }).executablePath;
}
