import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Child } from '../process/child.js';
import { temporaryFolder } from '../process/owned.js';
import { listen } from '../process/ports.js';
import { AutowaitError } from '../../core/text/errors.js';
import type { Resources } from './browser.js';
import { checkOptions, type FirefoxOptions, writeProfile } from './firefox-profile.js';
import { installationOf, sharedFolder } from './firefox-sandbox.js';
import { Bridge } from './marionette-bridge.js';
import { Marionette } from './marionette.js';
import type { Capabilities } from '../settings/types.js';

/** Only from Firefox's own interface can the data of every site be cleared. */
const SYSTEM_ACCESS = 'MOZ_REMOTE_ALLOW_SYSTEM_ACCESS';
const OWN_ENV = { MOZ_CRASHREPORTER_DISABLE: '1', MOZ_REMOTE_SETTINGS_DEVTOOLS: '1', [SYSTEM_ACCESS]: '1' };

/** Starts Firefox, and a WebDriver endpoint for it that does geckodriver's job. */
export async function startFirefox(
  capabilities: Capabilities,
  folder: string,
  env: NodeJS.ProcessEnv,
  resources: Resources,
): Promise<URL> {
  const options = capabilities['moz:firefoxOptions'] as FirefoxOptions;
  checkOptions(options);
  const { binary } = options;
  const visible = visibleFolder(binary, resources) ?? folder;
  const profile = join(visible, 'profile');
  const downloads = options.prefs['browser.download.dir'] === folder && { 'browser.download.dir': visible };
  const args = writeProfile(profile, { ...options, prefs: { ...options.prefs, ...downloads } });
  const bidi = capabilities.webSocketUrl ? ['--remote-debugging-port=0'] : [];
  const child = new Child(binary, ['--marionette', '--no-remote', '--profile', profile, ...bidi, ...args], {
    env: { ...env, TMPDIR: visible, ...OWN_ENV, ...options.env },
  });
  resources.children.push(['The browser firefox', child]);
  resources.undo.push(() => child.stop());
  const portFile = join(profile, 'MarionetteActivePort');
  const port = await child.until(60_000, () => existsSync(portFile) && Number(readFileSync(portFile, 'utf8')), 20);
  if (!port)
    throw new AutowaitError(
      `Firefox (${binary}) ${child.ending ?? 'did not start'}. Check that it runs by itself, or name another in the "binary" setting.${child.lastOutput}`,
    );
  const allowsSystemAccess =
    SYSTEM_ACCESS in { ...env, ...options.env } || args.some((arg) => /^--?remote-allow-system-access$/.test(arg));
  return startBridge(new Marionette(port), allowsSystemAccess, resources);
}

/** A temporary folder for a Firefox that cannot see the system's. */
function visibleFolder(binary: string, resources: Resources): string | undefined {
  const root = sharedFolder(installationOf(binary));
  if (!root) return undefined;
  mkdirSync(root, { recursive: true });
  const folder = temporaryFolder(root);
  resources.undo.push(folder.remove);
  return folder.path;
}

async function startBridge(marionette: Marionette, allowsSystemAccess: boolean, resources: Resources): Promise<URL> {
  resources.onNavigationAborted = ({ certain }): void => {
    // Firefox would go on waiting for a page: five seconds after a click, and until its time-out after Navigate.
    // The probe follows a navigation that a click began, but knows nothing of the driver's own.
    marionette.release(certain ? ['ElementClick', 'Navigate'] : ['ElementClick']);
  };
  const bridge = new Bridge(marionette, allowsSystemAccess);
  const server = createServer((request, response) => void bridge.answer(request, response));
  server.keepAliveTimeout = 0;
  resources.undo.push(() => {
    marionette.close();
    server.close().closeAllConnections();
  });
  return new URL(`http://127.0.0.1:${await listen(server)}${bridge.base}`);
}
