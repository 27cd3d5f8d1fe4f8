import http from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { basicAuthorization } from '../process/ports.js';
import { clearTimeout, setTimeout } from '../process/time.js';
import { messageOf } from '../../core/text/errors.js';
import type { Capabilities } from '../settings/types.js';
import { waitForPageLoad } from './page-load.js';

export interface Timeouts {
  implicit: number;
  pageLoad: number;
  script: number | null;
}

/** Those of the WebDriver standard. */
export const DEFAULT_TIMEOUTS: Timeouts = { implicit: 0, pageLoad: 300_000, script: 30_000 };

/** The key under which WebDriver sends an element's id. */
export const ELEMENT_KEY = 'element-6066-11e4-a52e-4f735466cecf';

export class WebDriverError extends Error {
  /** `code` is WebDriver's name for the error, or `unreachable`, or `no answer`. */
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** The few WebDriver commands that page specs need. Importing WebdriverIO would take longer than starting Chrome. */
export class WebDriver {
  id = '';
  capabilities: Capabilities = {};
  readonly #agent: http.Agent;
  readonly #client: typeof http | typeof https;

  constructor(readonly endpoint: URL) {
    this.#client = endpoint.protocol === 'https:' ? https : http;
    this.#agent = new this.#client.Agent({ keepAlive: true, timeout: 2000 });
  }

  /** The endpoint without its credentials. */
  get base(): string {
    return this.endpoint.origin + this.endpoint.pathname.replace(/\/$/, '');
  }

  async open(capabilities: Capabilities, timeout: number): Promise<void> {
    const session = await this.#request<{ sessionId?: string; capabilities: Capabilities }>(
      'POST',
      '/session',
      { capabilities: { alwaysMatch: capabilities, firstMatch: [{}] } },
      timeout,
    );
    if (!session?.sessionId) throw new WebDriverError('unknown error', 'its answer holds no session');
    this.id = session.sessionId;
    this.capabilities = session.capabilities;
  }

  /** A navigation waits for its page, whatever the session's page load strategy. */
  send<T = unknown>(method: string, path: string, body?: object, timeout = 30_000): Promise<T> {
    const request = (): Promise<T> => this.#request(method, `/session/${this.id}${path}`, body, timeout);
    return method === 'POST' && path === '/url' ? waitForPageLoad(this, request, timeout) : request();
  }

  execute<T>(script: string, args: unknown[] = [], timeout?: number): Promise<T> {
    return this.send('POST', '/execute/sync', { script, args }, timeout);
  }

  /** Hangs up on the commands that are still open. */
  close(): void {
    this.#agent.destroy();
  }

  #request<T>(method: string, path: string, body: object | undefined, timeout: number): Promise<T> {
    const authorization = basicAuthorization(this.endpoint);
    const headers = {
      ...(body && { 'content-type': 'application/json; charset=utf-8' }),
      ...(authorization && { authorization }),
    };
    return new Promise<T>((resolve, reject) => {
      const request = this.#client.request(this.base + path, { method, headers, agent: this.#agent });
      const timer = setTimeout(() => {
        reject(new WebDriverError('no answer', `no answer in ${timeout} ms`));
        request.destroy();
      }, timeout);
      const lost = (error: NodeJS.ErrnoException): void =>
        reject(new WebDriverError('unreachable', error.code ?? messageOf(error)));
      request.on('close', () => clearTimeout(timer)).on('error', lost);
      request.on('response', (response) =>
        text(response)
          .then((json) => parse<T>(json, response.statusCode), lost)
          .then((value) => resolve(value as T), reject),
      );
      request.end(body && JSON.stringify(body));
    });
  }
}

function parse<T>(json: string, status = 500): T {
  let value: { error?: string; message?: string } | undefined;
  try {
    ({ value } = JSON.parse(json) as { value: typeof value });
  } catch {
    throw new WebDriverError('unknown error', `HTTP ${status}, which is no WebDriver answer`);
  }
  if (status < 400) return value as T;
  const message = value?.message?.replace(/\n(\s*\(Session info|Build info|Host info|Stacktrace).*/s, '').trim();
  throw new WebDriverError(value?.error ?? 'unknown error', message || (value?.error ?? `HTTP ${status}`));
}
