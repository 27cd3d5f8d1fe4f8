import type { WireError } from '../../core/protocol/index.js';
import { formatFrame, parseStack } from '../../core/explain/stacks.js';
import { unpack } from '../../core/protocol/values.js';

const NOISE = /node_modules\/(chai|sinon|mocha)[^/]*\/|\/(chai|mocha)(\.min)?\.js$/;

/** Makes an error from the page into one that Mocha's reporters show well. `locate` maps URLs to source files. */
export function unpackError(
  { name, message, stack, fields, cause }: WireError,
  locate: (text: string) => string,
): Error {
  const error = new Error(locate(message), cause && { cause: unpackError(cause, locate) });
  define(error, 'name', name);
  const frames = parseStack(locate(stack)).filter(({ url }) => !NOISE.test(url));
  error.stack = [`${name}: ${error.message}`, ...frames.map((frame) => `    ${formatFrame(frame)}`)].join('\n');
  for (const [field, value] of Object.entries(fields)) Reflect.set(error, field, unpack(value));
  return error;
}

/** Some reporters show an error's message and others its stack, so both get `text`. */
export function addToError(thrown: unknown, text: string): void {
  const error = thrown as Error;
  if (!text || typeof error?.message !== 'string') return;
  const { message, stack = '' } = error;
  const longer = `${message}${message.endsWith('\n') ? '' : '\n'}\n${text}`;
  // With a diff and a label, Mocha prints the label in place of the message.
  const isHidden = 'expected' in error && /^[^:]+: expected/.test(message);
  const longerStack =
    message && stack.includes(message) ? stack.replace(message, () => longer) : `${error.name}: ${longer}\n${stack}`;
  define(error, 'message', longer);
  define(error, 'stack', longerStack + (isHidden ? `\n\n${text}` : ''));
}

/** The error may be frozen, or have only getters. */
function define(error: Error, name: string, value: string): void {
  Reflect.defineProperty(error, name, { value, writable: true, configurable: true });
}
