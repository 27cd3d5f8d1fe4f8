import { relative, resolve } from 'node:path';
import type { Viewport } from '../../core/protocol/index.js';
import { nearest } from '../../core/text/nearest.js';
import { type App, BROWSERS, type BrowserName, type Cookie } from './types.js';

/** Turns a value from a flag, a variable or a config file into a setting. Paths start from `folder`. */
export type Parser<T> = (value: unknown, folder: string) => T;

/** Its message completes the sentence "It must be …". */
export class Expected extends Error {}

const YES = /^(true|1|yes|on)$/i;
const NO = /^(false|0|no|off)$/i;

export function text(value: unknown): string {
  if ((typeof value !== 'string' && typeof value !== 'number') || value === '') throw new Expected('some text');
  return String(value);
}

export function flag(value: unknown): boolean {
  if (YES.test(String(value))) return true;
  if (NO.test(String(value))) return false;
  throw new Expected('true or false. On the command line, join the value to the flag with "="');
}

export function flagOrStrict(value: unknown): boolean | 'strict' {
  if (value === 'strict') return value;
  if (YES.test(String(value)) || NO.test(String(value))) return flag(value);
  throw new Expected('true, false or "strict". On the command line, join the value to the flag with "="');
}

export function isolation(value: unknown): false | 'file' | 'test' {
  if (value === 'file' || value === 'test') return value;
  if (NO.test(String(value))) return false;
  throw new Expected('"file", "test" or false');
}

export function milliseconds(value: unknown): number {
  const [, number, unit] = /^(\d+(?:\.\d+)?) ?(ms|s)?$/.exec(String(value)) ?? [];
  const result = Math.round(Number(number) * (unit === 's' ? 1000 : 1));
  if (!(result < 2 ** 30)) throw new Expected('a number of milliseconds, such as 5000');
  return result;
}

export function deadline(value: unknown): number {
  if (milliseconds(value) === 0) throw new Expected('more than 0 milliseconds, such as 5000');
  return milliseconds(value);
}

export function path(value: unknown, folder: string): string {
  return resolve(folder, text(value));
}

/** A bare name is looked for on the PATH. */
export function program(value: unknown, folder: string): string {
  return /[\\/]/.test(text(value)) ? path(value, folder) : text(value);
}

export function flagOrPath(value: unknown, folder: string): string | boolean {
  return YES.test(String(value)) || NO.test(String(value)) ? flag(value) : path(value, folder);
}

/** JSON, where the value came as text that looks like it. */
export function structured(value: unknown): unknown {
  if (typeof value !== 'string' || !/^\s*(\{\s*["}]|\[\s*["{\]])/.test(value)) return value;
  try {
    return JSON.parse(value);
  } catch {
    // The parser's message would quote the value, which may hold a password.
    throw new Expected('valid JSON');
  }
}

/** Commas part the items, except inside a glob's braces. */
export function list(value: unknown): string[] {
  return [structured(value)].flat().flatMap((item) =>
    text(item)
      .trim()
      .split(/\s*,\s*(?![^{]*\})/)
      .filter(Boolean),
  );
}

/** Each from the current folder, with forward slashes. */
export function globs(value: unknown, folder: string): string[] {
  return list(value).map((glob) => relative('.', resolve(folder, glob)).replaceAll('\\', '/'));
}

export function record(value: unknown): Record<string, unknown> {
  const object = structured(value);
  if (typeof object !== 'object' || !object || Array.isArray(object)) throw new Expected('an object, or one in JSON');
  return object as Record<string, unknown>;
}

export function functions(value: unknown): Record<string, () => unknown> {
  if (
    typeof value !== 'object' ||
    Array.isArray(value) ||
    Object.values(value as object).some((one) => typeof one !== 'function')
  )
    throw new Expected('an object of functions, in the config file');
  return value as Record<string, () => unknown>;
}

export function url(value: unknown): URL {
  const written = text(value).includes('://') ? text(value) : `http://${text(value)}`;
  if (!URL.canParse(written) || !/^https?:/i.test(written)) throw new Expected('an http or https URL');
  return new URL(written);
}

export function app(value: unknown, folder: string): App {
  const written = text(value).trim();
  const isUrl = /^(\w+:\/\/|(localhost|\d+(\.\d+){3})([:/]|$)|(\[[\da-f:]+\]|[\w.-]{2,}):\d+([/?#]|$))/i.test(written);
  return isUrl ? { url: url(written) } : { folder: path(written, folder) };
}

export function browsers(value: unknown): BrowserName[] {
  const names = list(value).map((name) => {
    const known = BROWSERS.find((browser) => browser === name.toLowerCase());
    if (known) return known;
    throw new Expected(`one or more of ${BROWSERS.join(', ')}. Did you mean "${nearest(name, BROWSERS)}"?`);
  });
  if (names.length === 0) throw new Expected(`one or more of ${BROWSERS.join(', ')}`);
  return [...new Set(names)];
}

export function viewport(value: unknown): Viewport {
  const size = structured(value) as Partial<Viewport> | string;
  const written = typeof size === 'object' ? `${size.width}x${size.height}` : String(size);
  const [, width, height] = /^([1-9]\d{1,3})\s*[x×,]\s*([1-9]\d{1,3})$/i.exec(written) ?? [];
  if (!width) throw new Expected('a width and a height, such as 1280x720');
  return { width: Number(width), height: Number(height) };
}

export function address(value: unknown): { host: string; port: number } {
  const [, host, port = '0'] = /^(\[[\da-f:]+\]|[\w.-]*[a-z.][\w.-]*)?:?(\d{1,5})?$/i.exec(text(value)) ?? [];
  if ((!host && port === '0') || Number(port) > 65_535)
    throw new Expected('an address, a port or both, such as 0.0.0.0:7357');
  return { host: host?.replace(/[[\]]/g, '') ?? '127.0.0.1', port: Number(port) };
}

const SEED_VARIABLE = '_AUTOWAIT_SEED';
const randomSeed = Number(process.env[SEED_VARIABLE] ?? Math.floor(Math.random() * 1e6));

/** The main process passes its seed on to the workers. */
export function shareSeed(): void {
  process.env[SEED_VARIABLE] = String(randomSeed);
}

export function shard(value: unknown): { index: number; count: number } {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(String(value))?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count) throw new Expected('a part and the number of parts, such as 2/3. The first is 1/3');
  return { index, count };
}

export function seed(value: unknown): number | undefined {
  if (/^\d{1,15}$/.test(String(value))) return Number(value);
  if (!YES.test(String(value)) && !NO.test(String(value))) throw new Expected('true, or a whole number as the seed');
  return flag(value) ? randomSeed : undefined;
}

/** An object, or `name=value` pairs as text. */
function pairs(value: unknown, between: string, example: string): Array<[string, string]> {
  const written = structured(value);
  if (typeof written === 'object' && !Array.isArray(written)) {
    return Object.entries(record(written)).map(([name, item]) => [name, String(item)]);
  }
  return [written]
    .flat()
    .flatMap((item) => text(item).split(between))
    .map((pair) => {
      const [, name, content = ''] = /^\s*([^=:\s]+)\s*[=:]\s*(.*)$/.exec(pair) ?? [];
      if (!name) throw new Expected(`an object, or text such as ${example}`);
      return [name, content];
    });
}

const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

export function headers(value: unknown): Record<string, string> {
  const entries = pairs(value, '\n', '"X-Token: 1"');
  if (entries.some(([name, content]) => !TOKEN.test(name) || /[^\t -~\x80-\xff]/.test(content))) {
    throw new Expected('HTTP headers, with no line breaks or other characters that HTTP forbids');
  }
  return Object.fromEntries(entries.map(([name, content]) => [name.toLowerCase(), content]));
}

export function cookies(value: unknown): Cookie[] {
  const all = [structured(value)].flat().flatMap((item): Cookie[] => {
    const cookie = structured(item) as Cookie & { httponly?: boolean };
    if (typeof cookie?.name !== 'string' || cookie.value === undefined) {
      return pairs(item, ';', '"session=1; theme=dark"').map(([name, content]) => ({ name, value: content }));
    }
    return [{ ...cookie, value: String(cookie.value), httpOnly: cookie.httpOnly ?? cookie.httponly ?? false }];
  });
  if (
    all.some(
      (cookie) =>
        !TOKEN.test(cookie.name) || /[^ -:<-~]/.test(cookie.value + (cookie.path ?? '') + (cookie.domain ?? '')),
    )
  ) {
    throw new Expected('cookies in plain ASCII, with no ";" in a value');
  }
  return all;
}
