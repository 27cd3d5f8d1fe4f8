import type { Browser as WebdriverioBrowser } from 'webdriverio';
import { waitForPageLoad } from '../browsers/page-load.js';
import type { Browser } from '../browsers/browser.js';
import { importSilently } from '../browsers/import-silently.js';
import type { Timeouts } from '../browsers/webdriver.js';
import { basicAuthorization, portOf } from '../process/ports.js';
import type { Session } from '../session/session.js';
import { AutowaitError } from '../../core/text/errors.js';
import { aroundCommand } from './around-command.js';
import { watchCommands, wrapCommands } from './commands.js';
import { Overrides } from './overrides.js';
import { steps } from './steps.js';
import { SpecTimeouts } from './timeouts.js';

/** WebdriverIO's own limit on a command. */
const COMMAND_LIMIT = 120_000;

/** WebdriverIO on a browser of ours. */
export interface Attachment {
  to: Browser;
  client: WebdriverioBrowser;
  timeouts: SpecTimeouts;
  overrides: Overrides;
}

/** WebdriverIO reads `NO_PROXY` as it loads, and would send a local driver's commands to the user's proxy. */
async function importWebdriverio(): Promise<typeof import('webdriverio')> {
  const { NO_PROXY } = process.env;
  process.env.NO_PROXY = [NO_PROXY, '127.0.0.1', 'localhost'].filter(Boolean).join();
  try {
    return await import('webdriverio');
  } finally {
    if (NO_PROXY === undefined) delete process.env.NO_PROXY;
    else process.env.NO_PROXY = NO_PROXY;
  }
}

export async function attachTo(session: Session, baseUrl: () => string): Promise<Attachment> {
  const { settings } = session;
  const [to, { attach }] = await Promise.all([session.start(), importSilently(importWebdriverio)]);
  const { id, capabilities, endpoint } = to.driver;
  const authorization = basicAuthorization(endpoint);
  const options = {
    protocol: endpoint.protocol.slice(0, -1),
    hostname: endpoint.hostname,
    port: portOf(endpoint),
    path: endpoint.pathname,
    headers: authorization ? { authorization } : {},
    baseUrl: baseUrl(),
    logLevel: 'silent',
    connectionRetryCount: 0,
    connectionRetryTimeout: settings.timeout + COMMAND_LIMIT,
    waitforTimeout: 5000,
    waitforInterval: 50,
  };
  const request = { sessionId: id, capabilities, isW3C: true, ...options, options };
  const client = await attach(request as Parameters<typeof attach>[0]);
  const timeouts = new SpecTimeouts(to.driver, settings.timeout);
  const overrides = new Overrides(to, client);
  watchCommands(client, 'setTimeouts', async (run, [implicit, pageLoad, script]) => {
    const result = await run();
    timeouts.note({ implicit, pageLoad, script } as Partial<Timeouts>);
    return result;
  });
  watchCommands(client, 'navigateTo refresh back forward', (run) => {
    const known = session.abortedNavigations.length;
    const navigationAborted = (): boolean => session.abortedNavigations.slice(known).some(({ isLink }) => !isLink);
    return steps.current?.waits ? waitForPageLoad(to.driver, run, settings.timeout, navigationAborted) : run();
  });
  await wrapCommands(client, aroundCommand);
  client.overwriteCommand('reloadSession', () => {
    throw new AutowaitError(
      'autowait owns this session, so it cannot be reloaded. For a clean start, begin a new spec file.',
    );
  });
  return { to, client, timeouts, overrides };
}
