import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';
import { Child } from '../process/child.js';
import { own, temporaryFolder } from '../process/owned.js';
import { accepts, basicAuthorization, freePort } from '../process/ports.js';
import { browserRoot, temporaryVariables } from '../process/temporary.js';
import { AutowaitError, FatalError, messageOf } from '../../core/text/errors.js';
import { Browser, releaseAll, type Resources } from './browser.js';
import { capabilitiesFor, type Launch } from './capabilities.js';
import { displayFor } from './display.js';
import { findBinary, findDriver } from './find.js';
import { startFirefox } from './firefox.js';
import { keepAlive } from './keep-alive.js';
import { redact } from './redact.js';
import { webkitVariables } from './socks-proxy.js';
import { WebDriver, WebDriverError } from './webdriver.js';
import type { Capabilities } from '../settings/types.js';

const LOCAL_START = 60_000;
/** A grid may keep a request in its queue until a browser is free. */
const REMOTE_START = 300_000;

/** Starts a browser. If that fails, nothing of it is left. */
export async function launch(request: Launch): Promise<Browser> {
  const { name, settings } = request;
  const resources: Resources = { children: [], undo: [] };
  try {
    const driver = settings.remote
      ? await openRemote(request, settings.remote, resources)
      : await openLocal(request, resources);
    const browser = new Browser(name, driver, resources, settings);
    await browser.prepare();
    return browser;
  } catch (error) {
    await releaseAll(resources);
    throw new FatalError(
      redact(error instanceof AutowaitError ? error.message : `Could not start ${name}: ${messageOf(error)}`, settings),
    );
  }
}

async function openRemote(request: Launch, endpoint: URL, resources: Resources): Promise<WebDriver> {
  const driver = new WebDriver(endpoint);
  resources.undo.push(() => driver.close());
  try {
    await driver.open(capabilitiesFor(request), REMOTE_START);
  } catch (error) {
    const isDown = error instanceof WebDriverError && error.code === 'unreachable';
    throw new AutowaitError(
      isDown
        ? `Could not reach the WebDriver endpoint ${driver.base} (${error.message}). Start it, or correct the "remote" setting.`
        : `The WebDriver endpoint ${driver.base} refused a session for ${request.name}: ${messageOf(error)}\nCheck the "browser" and "capabilities" settings against what it offers, and any credentials in "remote".`,
    );
  }
  const disown = own({ session: `${driver.base}/session/${driver.id}`, authorization: basicAuthorization(endpoint) });
  // A session that cannot be ended is gone already, or will time out at the grid.
  resources.undo.push(() => driver.send('DELETE', '', undefined, 10_000).then(disown, disown));
  resources.undo.push(keepAlive(driver));
  return driver;
}

async function openLocal(request: Launch, resources: Resources): Promise<WebDriver> {
  const { name, settings } = request;
  const binary = findBinary(name, settings);
  const folder = temporaryFolder(browserRoot(tmpdir(), process.platform));
  resources.undo.push(folder.remove);
  const env = {
    ...process.env,
    ...temporaryVariables(folder.path, process.platform),
    ...(await displayFor(request, folder.path, resources)),
  };
  if (name === 'webkit') Object.assign(env, await webkitVariables(request, resources));
  const capabilities = capabilitiesFor({ ...request, local: { binary, folder: folder.path } });
  // Firefox speaks WebDriver itself, in all but the framing.
  const program = name === 'firefox' && !settings.driver ? undefined : await findDriver(name, settings, binary);
  const driver = new WebDriver(
    program
      ? await startDriver(request, program, env, resources)
      : await startFirefox(capabilities, folder.path, env, resources),
  );
  resources.undo.push(() => driver.close());
  await openSession(driver, capabilities, `${name} (${binary})${program ? ` with ${program}` : ''}`, resources);
  // Safari is no child of its driver.
  if (name === 'safari') resources.undo.push(() => driver.send('DELETE', '').catch(() => undefined));
  return driver;
}

async function startDriver(
  { name }: Launch,
  program: string,
  env: NodeJS.ProcessEnv,
  resources: Resources,
): Promise<URL> {
  const port = await freePort();
  const isChromium = name === 'chrome' || name === 'edge';
  const base = isChromium ? `/${randomBytes(12).toString('hex')}` : '';
  const args = name === 'safari' ? ['--port', String(port)] : [`--port=${port}`];
  if (isChromium) args.push(`--url-base=${base}`);
  else if (name !== 'safari') args.push('--host=127.0.0.1');
  const child = new Child(program, args, { env });
  resources.children.push([`The driver of ${name}`, child]);
  resources.undo.push(() => child.stop());
  if (await child.until(20_000, () => accepts(port))) return new URL(`http://127.0.0.1:${port}${base}`);
  throw new AutowaitError(
    `The driver ${program} ${child.ending ?? 'did not start to listen'}. Check that it runs by itself, or name another in the "driver" setting.${child.lastOutput}`,
  );
}

async function openSession(
  driver: WebDriver,
  capabilities: Capabilities,
  what: string,
  resources: Resources,
): Promise<void> {
  try {
    await driver.open(capabilities, LOCAL_START);
  } catch (error) {
    const advice = /version/i.test(messageOf(error))
      ? 'The driver must match the browser\'s version. Install one that does, or name it in the "driver" setting.'
      : 'Check that the browser runs by itself, and check the "binary" and "capabilities" settings.';
    throw new AutowaitError(
      `Could not start ${what}: ${messageOf(error)}\n${advice}${/version/i.test(messageOf(error)) ? '' : (resources.children.at(-1)?.[1].lastOutput ?? '')}`,
    );
  }
}
