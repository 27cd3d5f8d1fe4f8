import { createRequire } from 'node:module';
import { join } from 'node:path';
import { type System, THIS_SYSTEM } from '../process/system.js';
import { within } from '../process/time.js';
import { isLauncher, which } from '../process/which.js';
import type { BrowserName, Settings } from '../settings/types.js';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import { downloadDriver } from './download.js';
import { redact } from './redact.js';

const miniBrowsers = ['x86_64', 'aarch64'].flatMap((cpu) =>
  ['webkit2gtk-4.1', 'webkit2gtk-4.0', 'webkitgtk-6.0'].flatMap((kit) => [
    `/usr/lib/${cpu}-linux-gnu/${kit}/MiniBrowser`,
    `/usr/libexec/${kit}/MiniBrowser`,
  ]),
);

interface Programs {
  /** Variables that may name the browser, and its names on the PATH. */
  variables?: string[];
  names: string[];
  /** Where it is installed: below `Applications` on macOS, and below the folders for programs on Windows. */
  darwin?: string[];
  win32?: string[];
  driver: string;
  /** How to get it on Debian, and elsewhere. */
  apt?: string;
  install: string;
}

const PROGRAMS: Record<BrowserName, Programs> = {
  chrome: {
    variables: ['CHROME_BIN', 'CHROME_PATH'],
    names: ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'chrome'],
    darwin: ['Google Chrome.app/Contents/MacOS/Google Chrome', 'Chromium.app/Contents/MacOS/Chromium'],
    win32: ['Google/Chrome/Application/chrome.exe', 'Chromium/Application/chrome.exe'],
    driver: 'chromedriver',
    apt: 'chromium chromium-driver',
    install: 'get Google Chrome and its chromedriver',
  },
  edge: {
    names: ['microsoft-edge', 'microsoft-edge-stable'],
    darwin: ['Microsoft Edge.app/Contents/MacOS/Microsoft Edge'],
    win32: ['Microsoft/Edge/Application/msedge.exe'],
    driver: 'msedgedriver',
    install: 'get Microsoft Edge and its msedgedriver',
  },
  firefox: {
    variables: ['FIREFOX_BIN'],
    names: ['firefox', 'firefox-esr'],
    darwin: ['Firefox.app/Contents/MacOS/firefox'],
    win32: ['Mozilla Firefox/firefox.exe'],
    driver: 'geckodriver',
    apt: 'firefox-esr',
    install: 'get Firefox',
  },
  webkit: {
    names: miniBrowsers,
    driver: 'WebKitWebDriver',
    apt: 'webkit2gtk-driver xvfb',
    install: 'it needs Linux; on macOS, use safari',
  },
  safari: {
    names: [],
    darwin: ['Safari.app/Contents/MacOS/Safari'],
    driver: 'safaridriver',
    install: 'on macOS, run safaridriver --enable',
  },
};

export function findBinary(name: BrowserName, { binary }: Settings, system = THIS_SYSTEM): string {
  if (binary) return named('binary', binary, system);
  const { variables = [], names } = PROGRAMS[name];
  const candidates = [...variables.map((variable) => system.env[variable]), ...names, ...installedPaths(name, system)];
  const found = candidates.map((program) => program && which(program, system)).find(Boolean);
  if (found) return found;
  throw new AutowaitError(
    `The browser ${name} was not found. Install it (${howToInstall(name, system)}), or give its path in the "binary" setting.`,
  );
}

/** Looks in the setting, in the `chromedriver` package, on the PATH, and only then downloads one. */
export async function findDriver(
  name: BrowserName,
  settings: Settings,
  binary: string,
  system = THIS_SYSTEM,
): Promise<string> {
  if (settings.driver) return named('driver', settings.driver, system);
  const program = PROGRAMS[name].driver;
  const missing = (why: string): Error =>
    new AutowaitError(
      `${program} was not found${why}. Install it (${howToInstall(name, system)}), or give its path in the "driver" setting.`,
    );
  const onPath = which(program, system);
  if (name !== 'chrome') {
    if (!onPath) throw missing('');
    return onPath;
  }
  // The package's launcher is on the PATH even where its download failed.
  const found = fromPackage(system) ?? onPath;
  if (found && !isLauncher(found)) return found;
  try {
    return await within(60_000, downloadDriver(binary, system), () => {
      throw new Error('no answer in 60 s');
    });
  } catch (error) {
    // A mirror's address may hold credentials.
    const why = redact(messageOf(error), settings).replace(/\s*\n\s*/g, ' ');
    throw missing(`, and could not be downloaded (${why})`);
  }
}

function installedPaths(name: BrowserName, { platform, env }: System): string[] {
  if (platform !== 'darwin' && platform !== 'win32') return [];
  const roots =
    platform === 'darwin'
      ? ['/Applications', env.HOME && join(env.HOME, 'Applications')]
      : [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA];
  const paths = PROGRAMS[name][platform] ?? [];
  return paths.flatMap((path) => roots.flatMap((root) => (root ? join(root, path) : [])));
}

function howToInstall(name: BrowserName, { platform }: System): string {
  const { apt, install } = PROGRAMS[name];
  return platform === 'linux' && apt ? `apt install ${apt}` : install;
}

function named(setting: 'binary' | 'driver', program: string, system: System): string {
  const found = which(program, system);
  if (found) return found;
  throw new AutowaitError(
    `The "${setting}" setting names ${program}, which is not a program that can be run. Correct it, or remove it to have the browser's ${setting} looked for.`,
  );
}

function fromPackage(system: System): string | undefined {
  try {
    const { path } = createRequire(join(process.cwd(), 'package.json'))('chromedriver') as { path: string };
    return which(path, system);
  } catch {
    // The package is optional.
    return undefined;
  }
}
