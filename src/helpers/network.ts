import type { SeenRequest, Stub } from '../core/protocol/index.js';
import { AutowaitError, messageOf } from '../core/text/errors.js';
import { inspect, typeOf } from '../core/text/inspect.js';
import { nearest } from '../core/text/nearest.js';
import { isRegExp, patternOf } from '../core/text/pattern.js';
import { configure, readSeen } from './page/call.js';
import { runtime } from './page/runtime.js';

export type Reply =
  | {
      status?: number;
      headers?: Record<string, string>;
      /** What is no string goes as JSON. */
      body?: unknown;
      /** In milliseconds. */
      delay?: number;
    }
  | { fail: true; delay?: number };

export interface Network {
  /** Answers the fetch and XHR requests that match, such as `'POST /api/orders'`, until the file ends. */
  stub(match: string | RegExp, reply: Reply): Promise<void>;
  /** The requests of this spec file, oldest first. */
  readonly seen: SeenRequest[];
}

const PARTS = ['status', 'headers', 'body', 'delay', 'fail'];
const WITH_NO_BODY = [204, 205, 304];

export const network: Network = {
  stub(match, reply) {
    runtime.requireStep('network.stub()');
    const page = runtime.page('network.stub()');
    page.noteAction();
    return configure(page, { stubs: [...page.setup.stubs, toStub(match, reply)] });
  },
  get seen() {
    return readSeen('network.seen').requests;
  },
};

export function toStub(match: unknown, reply: unknown): Stub {
  const [, method, url = match] =
    (typeof match === 'string' && /^(?:([a-z]+)\s+)?(?:url:)?(\S.*)$/is.exec(match.trim())) || [];
  if (!isRegExp(url) && (typeof url !== 'string' || !url.trim()))
    throw refusal(`a part of a URL or a RegExp, as in 'POST /api/orders', and got ${inspect(match)}`);
  if (typeOf(reply) !== 'Object') throw refusal(`a reply such as { status: 200, body: [] }, and got ${inspect(reply)}`);
  const unknown = Object.keys(reply as object).find((name) => !PARTS.includes(name));
  if (unknown)
    throw refusal(`no "${unknown}" in its reply. Did you mean "${nearest(unknown, PARTS)}"? Data goes in "body"`);
  const { status = 200, headers = {}, body, delay = 0, fail = false } = reply as Record<string, never>;
  if (typeof fail !== 'boolean' || (fail && ['status', 'headers', 'body'].some((name) => name in (reply as object))))
    throw refusal('either { fail: true } or an answer, since a request that fails gets none');
  if (!Number.isInteger(status) || status < 200 || status > 599)
    throw refusal(`a status from 200 to 599, and got ${inspect(status)}`);
  if (typeof delay !== 'number' || !(delay >= 0 && delay < 2 ** 31))
    throw refusal(`a delay in milliseconds, and got ${inspect(delay)}`);
  if (body && WITH_NO_BODY.includes(status)) throw refusal(`no body with the status ${status}`);
  return {
    match: String(match),
    method: method?.toUpperCase(),
    url: patternOf(url),
    status,
    headers: headersOf(headers, body),
    body: textOf(body),
    delay,
    fail,
  };
}

function textOf(body: unknown): string {
  if (body === undefined || typeof body === 'string') return body ?? '';
  if (
    /^(.*Array|ArrayBuffer|Blob|File|Function|AsyncFunction|Promise|Symbol)$/.test(typeOf(body)) &&
    !Array.isArray(body)
  )
    throw refusal(`a body that is text or can be JSON, and got a ${typeOf(body)}`);
  try {
    return JSON.stringify(body);
  } catch (error) {
    throw refusal(`a body that can be JSON (${messageOf(error).split('\n')[0]})`);
  }
}

function headersOf(given: object, body: unknown): Stub['headers'] {
  if (typeOf(given) !== 'Object') throw refusal(`headers as an object, and got ${inspect(given)}`);
  const headers = Object.entries(given).map(([name, value]): [string, string] => [name.toLowerCase(), String(value)]);
  const [bad] =
    headers.find(([name, value]) => !/^[\w!#$%&'*+.^`|~-]+$/.test(name) || /[^\t -~\x80-\xff]/.test(value)) ?? [];
  if (bad !== undefined) throw refusal(`only headers that HTTP allows, and "${bad}" is none`);
  if (body !== undefined && !headers.some(([name]) => name === 'content-type'))
    headers.push(['content-type', typeof body === 'string' ? 'text/plain; charset=utf-8' : 'application/json']);
  return headers;
}

function refusal(wanted: string): Error {
  return new AutowaitError(`network.stub() takes ${wanted}.`);
}
