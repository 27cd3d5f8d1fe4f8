import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Child } from '../process/child.js';
import { listen } from '../process/ports.js';
import { AutowaitError, messageOf } from '../shared/errors.js';
import type { Parts } from './browser.js';
import { commandFor } from './marionette-commands.js';
import { Marionette } from './marionette.js';
import { type Capabilities, WebDriverError } from './webdriver.js';

interface Options {
  binary: string;
  args: string[];
  prefs: Record<string, unknown>;
}

/** Starts Firefox, and a WebDriver endpoint for it that does geckodriver's job. */
export async function startFirefox(
  capabilities: Capabilities,
  folder: string,
  env: NodeJS.ProcessEnv,
  parts: Parts,
): Promise<URL> {
  const { binary, args, prefs } = capabilities['moz:firefoxOptions'] as Options;
  const profile = join(folder, 'profile');
  mkdirSync(profile);
  const lines = Object.entries({ ...prefs, 'marionette.port': 0 }).map(
    (pair) => `user_pref(${pair.map((part) => JSON.stringify(part)).join()});\n`,
  );
  writeFileSync(join(profile, 'user.js'), lines.join(''));
  const bidi = capabilities.webSocketUrl ? ['--remote-debugging-port=0'] : [];
  const child = new Child(binary, ['--marionette', '--no-remote', '--profile', profile, ...bidi, ...args], {
    env: { ...env, MOZ_CRASHREPORTER_DISABLE: '1', MOZ_REMOTE_SETTINGS_DEVTOOLS: '1' },
  });
  parts.children.push(['The browser firefox', child]);
  parts.undo.push(() => child.stop());
  const portFile = join(profile, 'MarionetteActivePort');
  const port = await child.until(60_000, () => existsSync(portFile) && Number(readFileSync(portFile, 'utf8')), 20);
  if (!port)
    throw new AutowaitError(
      `Firefox (${binary}) ${child.ending ?? 'did not start'}. Check that it runs by itself, or name another in the "binary" setting.${child.lastWords}`,
    );

  const marionette = new Marionette(port);
  parts.onDeadEnd = ({ certain }): void => {
    // Firefox would go on waiting for a page: five seconds after a click, and until its time-out after Navigate.
    // The probe follows a navigation that a click began, but knows nothing of the driver's own.
    marionette.release(certain ? ['ElementClick', 'Navigate'] : ['ElementClick']);
  };
  const base = `/${randomBytes(12).toString('hex')}`;
  const server = createServer((request, response) => {
    const reply = (status: number, value: unknown): void =>
      void response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify({ value }));
    forward(request, base, marionette).then(
      (value) => reply(200, value ?? null),
      (error: unknown) => {
        const code = error instanceof WebDriverError ? error.code : 'unknown error';
        reply(/^(no such|stale|unknown command)/.test(code) ? 404 : 500, {
          error: code,
          message: messageOf(error),
          stacktrace: '',
        });
      },
    );
  });
  server.keepAliveTimeout = 0;
  parts.undo.push(() => {
    marionette.close();
    server.close().closeAllConnections();
  });
  return new URL(`http://127.0.0.1:${await listen(server)}${base}`);
}

async function forward(request: IncomingMessage, base: string, marionette: Marionette): Promise<unknown> {
  const { method = '', url = '' } = request;
  const body = JSON.parse((await text(request)) || '{}') as Record<string, never>;
  if (url === `${base}/session`) {
    const { 'moz:firefoxOptions': _options, ...wanted } = (
      body.capabilities as unknown as { alwaysMatch: Capabilities }
    ).alwaysMatch;
    return marionette.send('NewSession', wanted);
  }
  const command =
    url.startsWith(`${base}/session/`) &&
    commandFor(method, url.slice(base.length).replace(/^\/session\/[^/]*/, ''), body);
  if (!command)
    throw new WebDriverError('unknown command', `Firefox has no command ${method} ${url.replace(base, '')}`);
  const result = await marionette.send(command.name, command.parameters);
  // Most answers come wrapped, and lists and rectangles do not.
  return typeof result === 'object' && result && 'value' in result ? result.value : result;
}
