/** Checks what a spec gives `network`, and turns it into what a page is told. */
import type { Stub } from '../core/protocol/index.js';
import { toBase64 } from '../core/text/base64.js';
import { AutowaitError, messageOf } from '../core/text/errors.js';
import { inspect, typeOf } from '../core/text/inspect.js';
import { nearest } from '../core/text/nearest.js';
import { isRegExp, patternOf } from '../core/text/pattern.js';
import { STATUS_TEXTS } from '../core/text/status-texts.js';

export type Reply =
  | {
      status?: number;
      /** By default the usual one, such as "Not Found". */
      statusText?: string;
      /** A list gives a header several times. */
      headers?: Record<string, string | string[]>;
      /** Text or bytes. Anything else goes as JSON. */
      body?: unknown;
      /** In milliseconds. */
      delay?: number;
    }
  | { fail: true; delay?: number };

const ANSWER_PARTS = ['status', 'statusText', 'headers', 'body'];
const PARTS = [...ANSWER_PARTS, 'delay', 'fail'];
const UNSENDABLE = /[^\t -~\x80-\xff]/;
const WITH_NO_BODY = [204, 205, 304];

export function toStub(match: unknown, reply: unknown, helper = 'stub'): Stub {
  const [, method, url = match] =
    (typeof match === 'string' && /^(?:([a-z]+)\s+)?(?:url:)?(\S.*)$/is.exec(match.trim())) || [];
  if (!isRegExp(url) && (typeof url !== 'string' || !url.trim()))
    throw refusal(`a part of a URL or a RegExp, as in 'POST /api/orders', and got ${inspect(match)}`, helper);
  if (typeOf(reply) !== 'Object') throw refusal(`a reply such as { status: 200, body: [] }, and got ${inspect(reply)}`);
  const unknown = Object.keys(reply as object).find((name) => !PARTS.includes(name));
  if (unknown)
    throw refusal(`no "${unknown}" in its reply. Did you mean "${nearest(unknown, PARTS)}"? Data goes in "body"`);
  const { status = 200, headers = {}, body, delay = 0, fail = false } = reply as Record<string, never>;
  if (typeof fail !== 'boolean' || (fail && ANSWER_PARTS.some((name) => name in (reply as object))))
    throw refusal('either { fail: true } or an answer, since a request that fails gets none');
  if (!Number.isInteger(status) || status < 200 || status > 599)
    throw refusal(`a status from 200 to 599, and got ${inspect(status)}`);
  if (typeof delay !== 'number' || !(delay >= 0 && delay < 2 ** 31))
    throw refusal(`a delay in milliseconds, and got ${inspect(delay)}`);
  const { statusText = STATUS_TEXTS[status] ?? '' } = reply as { statusText?: unknown };
  if (typeof statusText !== 'string' || UNSENDABLE.test(statusText))
    throw refusal(`a statusText that HTTP allows, and got ${inspect(statusText)}`);
  const hasBody = !WITH_NO_BODY.includes(status);
  if (body && !hasBody) throw refusal(`no body with the status ${status}`);
  const bytes = hasBody ? bytesOf(body) : undefined;
  const text = hasBody && !bytes ? textOf(body) : '';
  const type = typeof body === 'string' ? 'text/plain; charset=utf-8' : 'application/json';
  const usual = {
    ...(body !== undefined && { 'content-type': bytes ? 'application/octet-stream' : type }),
    'content-length': String((bytes ?? new TextEncoder().encode(text)).length),
  };
  return {
    match: String(match),
    method: method?.toUpperCase(),
    url: patternOf(url),
    status,
    statusText,
    headers: headersOf(headers, hasBody ? usual : {}),
    body: text,
    ...(bytes && { body: toBase64(bytes), isBase64: true }),
    delay,
    fail,
  };
}

function bytesOf(body: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(body)) return new Uint8Array(body.buffer, body.byteOffset, body.byteLength);
  return typeOf(body) === 'ArrayBuffer' ? new Uint8Array(body as ArrayBuffer) : undefined;
}

function textOf(body: unknown): string {
  if (body === undefined || typeof body === 'string') return body ?? '';
  if (/^(Blob|File|Function|AsyncFunction|Promise|Symbol)$/.test(typeOf(body)))
    throw refusal(`a body that is text or bytes, or can be JSON, and got a ${typeOf(body)}`);
  try {
    return JSON.stringify(body);
  } catch (error) {
    throw refusal(`a body that can be JSON (${messageOf(error).split('\n')[0]})`);
  }
}

function headersOf(given: object, usual: Record<string, string>): Stub['headers'] {
  if (typeOf(given) !== 'Object') throw refusal(`headers as an object, and got ${inspect(given)}`);
  const headers = Object.entries(given).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name.toLowerCase(), String(value)]),
  );
  const [bad] = headers.find(([name, value]) => !/^[\w!#$%&'*+.^`|~-]+$/.test(name) || UNSENDABLE.test(value)) ?? [];
  if (bad !== undefined) throw refusal(`only headers that HTTP allows, and "${bad}" is none`);
  return [...headers, ...Object.entries(usual).filter(([name]) => !headers.some(([other]) => other === name))];
}

function refusal(wanted: string, helper = 'stub'): Error {
  return new AutowaitError(`network.${helper}() takes ${wanted}.`);
}
