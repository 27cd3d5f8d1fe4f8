import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { messageOf } from '../../core/text/errors.js';
import { EMULATE_FIREFOX, EMULATE_ROUTE } from './emulation.js';
import { commandFor, valueOf } from './marionette-commands.js';
import { type Fields, isObject } from './marionette-parameters.js';
import { type Failure, type Marionette, MarionetteError } from './marionette.js';
import { CLEAR_FIREFOX, CLEAR_ROUTE } from './site-data.js';
import { WebDriverError } from './webdriver.js';

/** WebDriver's HTTP status for each error. That of any other is 500. */
const STATUSES: Array<[codes: RegExp, status: number]> = [
  [/^(no such|stale|detached|invalid session id)/, 404],
  [/^(invalid|element|insecure certificate)/, 400],
];
const HEADERS = { 'content-type': 'application/json; charset=utf-8', 'cache-control': 'no-cache' };
/** Our own commands, which run in Firefox's interface. */
const OWN_SCRIPTS = new Map([
  [CLEAR_ROUTE, CLEAR_FIREFOX],
  [EMULATE_ROUTE, EMULATE_FIREFOX],
]);

class NoRoute extends Error {
  override message = 'HTTP method not allowed';
}

/** Does geckodriver's job: answers WebDriver's requests by asking Marionette. */
export class Bridge {
  /** The start of each path. A page in the browser cannot guess it. */
  readonly base = `/${randomBytes(12).toString('hex')}`;
  #sessionId: string | undefined;

  /** Firefox lets us into its own interface. Specs get there only if `allowsSystemAccess`, as under geckodriver. */
  constructor(
    private readonly marionette: Marionette,
    private readonly allowsSystemAccess: boolean,
  ) {}

  async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const reply = (status: number, value: unknown): unknown =>
      response.writeHead(status, HEADERS).end(JSON.stringify({ value }));
    try {
      reply(200, (await this.#route(request)) ?? null);
    } catch (error) {
      const failure = failureOf(error);
      // geckodriver has no WebDriver error for this.
      if (error instanceof NoRoute) response.writeHead(405, { 'content-type': 'text/plain' }).end(error.message);
      else reply(STATUSES.find(([codes]) => codes.test(failure.error))?.[1] ?? 500, failure);
    }
  }

  async #route(request: IncomingMessage): Promise<unknown> {
    const { method = '', url = '' } = request;
    const path = url.startsWith(`${this.base}/`) ? url.slice(this.base.length).replace(/\?.*/s, '') : '';
    const [, sessionId, rest = ''] = /^\/session\/([^/]+)(.*)/s.exec(path) ?? [];
    const body = method === 'POST' ? parse(await text(request)) : {};
    if (method === 'GET' && path === '/status')
      return { ready: !this.#sessionId, message: this.#sessionId ? 'Session already started' : '' };
    if (method === 'POST' && path === '/session') return this.#open(body);
    if (!sessionId) throw new NoRoute();
    if (sessionId !== this.#sessionId)
      throw new WebDriverError('invalid session id', `There is no session ${sessionId}`);
    const script = method === 'POST' && OWN_SCRIPTS.get(rest);
    return script ? this.#runAsSystem(script, body) : this.#forward(method, rest, body);
  }

  async #open(body: Fields): Promise<unknown> {
    if (this.#sessionId) throw new WebDriverError('session not created', 'Session is already started');
    const { 'moz:firefoxOptions': _options, ...wanted } = (body.capabilities as { alwaysMatch: Fields }).alwaysMatch;
    const session = (await this.marionette.send('NewSession', wanted)) as { sessionId: string };
    this.#sessionId = session.sessionId;
    return session;
  }

  async #forward(method: string, path: string, body: Fields): Promise<unknown> {
    const command = commandFor(method, path, body);
    if (!command) throw new NoRoute();
    const { name, parameters } = command;
    if (name === 'Marionette:SetContext' && parameters.value === 'chrome' && !this.allowsSystemAccess)
      throw new WebDriverError(
        'unsupported operation',
        'System access is required. Add "--remote-allow-system-access" to "args" in "moz:firefoxOptions".',
      );
    const value = valueOf(command, await this.marionette.send(name, parameters));
    const closedLastWindow = name === 'CloseWindow' && (value as string[]).length === 0;
    if (closedLastWindow) await this.marionette.send('DeleteSession');
    if (closedLastWindow || name === 'DeleteSession') this.#sessionId = undefined;
    return value;
  }

  async #runAsSystem(script: string, body: Fields): Promise<unknown> {
    await this.marionette.send('Marionette:SetContext', { value: 'chrome' });
    try {
      return ((await this.marionette.send('ExecuteScript', { script, args: [body] })) as Fields).value;
    } finally {
      await this.marionette.send('Marionette:SetContext', { value: 'content' });
    }
  }
}

function parse(json: string): Fields {
  let body: unknown;
  try {
    body = JSON.parse(json);
  } catch (error) {
    throw new WebDriverError('invalid argument', `The request's body is no JSON: ${messageOf(error)}`);
  }
  if (!isObject(body)) throw new WebDriverError('invalid argument', "The request's body is no JSON object");
  return body;
}

function failureOf(error: unknown): Failure {
  if (error instanceof MarionetteError) {
    // The errors about add-ons are not among classic WebDriver's.
    const code = error.code.endsWith('web extension') ? 'unknown error' : error.code;
    return { stacktrace: '', ...error.failure, error: code };
  }
  return {
    error: error instanceof WebDriverError ? error.code : 'unknown error',
    message: messageOf(error),
    stacktrace: '',
  };
}
