import { statSync } from 'node:fs';
import { Client } from '../host/client.js';
import { UpstreamConnector } from '../host/upstream-connector.js';
import { Child } from '../process/child.js';
import { basicAuthorization } from '../process/ports.js';
import { within } from '../process/time.js';
import { notice } from '../process/notice.js';
import type { App, Settings } from '../settings/types.js';
import { FatalError, NO_APP } from '../../core/text/errors.js';

/** The app, and the way to its server if it has one. */
type Located = App & { connector: UpstreamConnector | undefined };

export function requireApp(settings: Settings): Located {
  const { app } = settings;
  if (!app) throw new FatalError(NO_APP);
  if (app.folder && !statSync(app.folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new FatalError(
      `The "app" setting names ${app.folder}, which is not a folder. Create it or correct the setting. For a server, give its URL.`,
    );
  }
  return { ...app, connector: app.url && new UpstreamConnector(app.url, settings) };
}

export async function isUp({ connector }: Located): Promise<boolean> {
  if (!connector) return true;
  const giveUp = new AbortController();
  const reached = connector.reach(giveUp.signal).then(
    ({ socket }) => socket.destroy().destroyed,
    () => false,
  );
  return within(3000, reached, () => false).finally(() => giveUp.abort());
}

export async function requireUp(app: Located): Promise<void> {
  if (await isUp(app)) return;
  throw new FatalError(
    `The app at ${app.url?.origin} refused the connection, or could not be reached. Start it first, give its command in the "start" setting, or correct the "app" setting.`,
  );
}

/** Runs the "start" setting's command, unless the app is up already. */
export async function startApp(settings: Settings): Promise<Child | undefined> {
  const { start, startTimeout } = settings;
  if (!start) return undefined;
  const app = requireApp(settings);
  const { url, connector } = app;
  if (!url || !connector)
    throw new FatalError('The "start" setting needs "app" to be the URL at which that server answers. It is a folder.');
  if (await isUp(app)) return void notice(`${url.origin} answers already, so the "start" command is not run.`);
  const child = new Child(start, [], { shell: true, gentle: true, keepsInput: true });
  // A command may put its server in the background, and end.
  const isUpInBackground = async (): Promise<boolean> =>
    child.ending === 'exited with code 0' && (await answers(connector));
  if ((await child.until(startTimeout, () => answers(connector), 20)) || (await isUpInBackground())) return child;
  const ending = child.ending
    ? `${child.ending} before ${url.origin} answered`
    : `ran for ${startTimeout} ms, and ${url.origin} did not answer`;
  await child.stop();
  throw new FatalError(
    `The "start" command (${start}) ${ending}. Check the command and the port in "app", or raise "startTimeout".${child.lastOutput}`,
  );
}

/** A server that is still building answers with a gateway error, or not at all. */
async function answers(connector: UpstreamConnector): Promise<boolean> {
  const { host, pathname, search } = connector.url;
  const authorization = basicAuthorization(connector.url);
  const client = new Client(connector);
  const hangUp = new AbortController();
  const headers = { host, ...(authorization && { authorization }) };
  const answered = client
    .send({ method: 'GET', path: pathname + search, headers, spelling: ['Host'], signal: hangUp.signal })
    .then(
      ({ status }) => status < 502,
      () => false,
    );
  try {
    return await within(5000, answered, () => false);
  } finally {
    hangUp.abort();
    client.close();
  }
}
