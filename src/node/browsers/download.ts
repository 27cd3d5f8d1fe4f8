import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, realpathSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { temporaryFolder } from '../process/owned.js';
import type { System } from '../process/system.js';
import { notice } from '../process/notice.js';

const VERSION = /\d+(\.\d+){3}/;

/** On Windows, `chrome.exe --version` prints nothing and opens a window. There, what lies beside it names the version. */
export function chromeVersion(binary: string, platform: NodeJS.Platform): string | undefined {
  if (platform !== 'win32')
    return VERSION.exec(spawnSync(binary, ['--version'], { encoding: 'utf8', timeout: 5000 }).stdout)?.[0];
  const names = readdirSync(dirname(realpathSync(binary)));
  const versions = names
    .flatMap((name) => VERSION.exec(name)?.[0] ?? [])
    .toSorted((one, other) => one.localeCompare(other, 'en', { numeric: true }));
  // An update waits under this name until the browser restarts.
  return names.includes('new_chrome.exe') ? versions[0] : versions.at(-1);
}

/** Gives the path of a chromedriver for `binary`, from the cache, or else from Chrome for Testing. */
export async function downloadDriver(binary: string, { platform, env }: System): Promise<string> {
  const { Browser, computeExecutablePath, detectBrowserPlatform, install, resolveBuildId } =
    await import('@puppeteer/browsers');
  const browser = Browser.CHROMEDRIVER;
  const machine = detectBrowserPlatform();
  if (!machine) throw new Error('there is none for this system');
  const version = chromeVersion(binary, platform) ?? (await resolveBuildId(browser, machine, 'stable'));
  const cacheDir = env.WEBDRIVER_CACHE_DIR ?? join(process.cwd(), 'node_modules/.cache/autowait');
  const path = computeExecutablePath({ browser, buildId: version, cacheDir });
  if (existsSync(path)) return path;

  notice(`chromedriver was not found, so the one for Chrome ${version} is being downloaded.`);
  // Parallel workers get here together. Each has its own folder, and the first to finish fills the cache.
  mkdirSync(cacheDir, { recursive: true });
  const folder = temporaryFolder(cacheDir);
  const baseUrl = env.CHROMEDRIVER_CDNURL?.trim().replace(/\/+$/, '');
  const get = (buildId: string): Promise<{ executablePath: string }> =>
    install({ browser, buildId, cacheDir: folder.path, ...(baseUrl && { baseUrl }) });
  try {
    const { executablePath } = await get(version).catch(async (error: unknown) => {
      // Not every build of Chrome has a driver of its own, and any of the same major version will do.
      const nearest = await resolveBuildId(browser, machine, version.replace(/\..*/, '')).catch(() => undefined);
      if (!nearest || nearest === version) throw error;
      return get(nearest);
    });
    publish(executablePath, path);
    return path;
  } finally {
    folder.remove();
  }
}

function publish(from: string, to: string): void {
  mkdirSync(dirname(to), { recursive: true });
  try {
    renameSync(from, to);
  } catch (error) {
    // Windows does not let go of one that another worker is running already.
    if (!existsSync(to)) throw error;
  }
}
