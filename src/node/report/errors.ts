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

/** The message of each error that has been added to, as it was thrown. */
const firstMessages = new WeakMap<Error, string>();

/** Some reporters show an error's message and others its stack, so both get `text`. `rewrite` is applied to all of it. */
export function addToError(
  thrown: unknown,
  text: string | undefined,
  rewrite: (text: string) => string = String,
): void {
  const error = thrown as Error & Record<string, unknown>;
  if (typeof error?.message !== 'string' || (!text && rewrite === String)) return;
  const { message, stack = '' } = error;
  const first = rewrite(firstMessages.get(error) ?? message);
  const longer = text ? `${message}${message.endsWith('\n') ? '' : '\n'}\n${text}` : message;
  const longerStack =
    message && stack.includes(message) ? stack.replace(message, () => longer) : `${error.name}: ${longer}\n${stack}`;
  // From a worker, no function reaches the reporter. With a diff and a label, it then prints only the label.
  const isHidden = text && process.env.MOCHA_WORKER_ID && 'expected' in error && /^[^:]+: expected/.test(message);
  firstMessages.set(error, first);
  define(error, 'message', rewrite(longer));
  // Of a stack that ends in frames, Mocha 12 prints only those after the diff. So it ends in a line of one space.
  define(error, 'stack', rewrite(longerStack + (isHidden ? `\n\n${text}` : '')) + (text ? '\n ' : ''));
  for (const side of ['actual', 'expected'])
    if (typeof error[side] === 'string') Reflect.set(error, side, rewrite(error[side]));
  // Mocha prints what this gives, then the diff, and then the rest of the stack.
  if (first && text) define(error, 'inspect', () => first);
}

/** The error may be frozen, or have only getters. */
function define(error: Error, name: string, value: unknown): void {
  Reflect.defineProperty(error, name, { value, writable: true, configurable: true });
}
