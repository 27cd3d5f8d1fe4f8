import { statSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { Child } from '../process/child.js';
import { accepts, hostnameOf, portOf } from '../process/ports.js';
import { notice } from '../report/notice.js';
import type { App, Settings } from '../settings/types.js';
import { FatalError } from '../shared/errors.js';

export function requireApp({ app }: Settings): App {
  if (!app) {
    throw new FatalError(
      'No app is set. Give its URL or its folder in the "app" setting, as in AUTOWAIT_APP=http://localhost:3000 or --autowait-app=public.',
    );
  }
  if (app.folder && !statSync(app.folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new FatalError(
      `The "app" setting names ${app.folder}, which is not a folder. Create it or correct the setting. For a server, give its URL.`,
    );
  }
  return app;
}

export async function isUp({ url }: App): Promise<boolean> {
  return !url || accepts(portOf(url), hostnameOf(url));
}

export async function requireUp(app: App): Promise<void> {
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
  const { url } = app;
  if (!url)
    throw new FatalError('The "start" setting needs "app" to be the URL at which that server answers. It is a folder.');
  if (await isUp(app)) return void notice(`${url.origin} answers already, so the "start" command is not run.`);
  const child = new Child(start, [], { shell: true }, true);
  // A command may put its server in the background, and end.
  const isUpInBackground = async (): Promise<boolean> => child.ending === 'exited with code 0' && (await answers(url));
  if ((await child.until(startTimeout, () => answers(url), 20)) || (await isUpInBackground())) return child;
  const ending = child.ending
    ? `${child.ending} before ${url.origin} answered`
    : `ran for ${startTimeout} ms, and ${url.origin} did not answer`;
  await child.stop();
  throw new FatalError(
    `The "start" command (${start}) ${ending}. Check the command and the port in "app", or raise "startTimeout".${child.lastWords}`,
  );
}

/** A server that is still building answers with a gateway error, or not at all. */
function answers(url: URL): Promise<boolean> {
  return new Promise((resolve) => {
    const request = (url.protocol === 'https:' ? https : http).get(
      url,
      { agent: false, rejectUnauthorized: false, timeout: 5000 },
      ({ statusCode = 0 }) => {
        resolve(statusCode < 502);
        request.destroy();
      },
    );
    request.on('timeout', () => request.destroy()).on('error', () => resolve(false));
  });
}
