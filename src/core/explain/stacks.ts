import { OWN_PATH } from '../protocol/index.js';

export interface StackFrame {
  name: string;
  url: string;
  line: number;
  column: number;
}

const V8 = /^\s*at (?:async )?(?:(.*?) \()?(.+?):(\d+):(\d+)\)?$/;
const OTHERS = /^(?:async\*)?([^@]*)@(.+?):(\d+):(\d+)$/;
const OURS = new RegExp(`${OWN_PATH}(?!specs)|/dist/autowait\\.js`);
const LIBRARY =
  /node_modules|bower_components|\/vendor|\.min\.js|\b(jquery|angular|p?react|vue|lodash|sinon|mocha)[^/]*$/i;

/** The frames of a stack from any browser, without our own. */
export function parseStack(stack: string): StackFrame[] {
  return stack.split('\n').flatMap((text) => {
    const [, name = '', url, line, column] = V8.exec(text) ?? OTHERS.exec(text) ?? [];
    return url && !OURS.test(url) ? [{ name, url, line: Number(line), column: Number(column) }] : [];
  });
}

export function formatFrame({ name, url, line, column }: StackFrame): string {
  return name ? `at ${name} (${url}:${line}:${column})` : `at ${url}:${line}:${column}`;
}

/** Such as `showProblem (app.js:3)`. */
export function shortFrame({ name, url, line }: StackFrame): string {
  const file = URL.canParse(url) ? new URL(url).pathname.slice(1) || 'the page' : url;
  const own = name.replace(/.*\.|\/<$| \[as .*/g, '');
  return own && !/^<|^$/.test(own) ? `${own} (${file}:${line})` : `${file}:${line}`;
}

export function isLibrary(url: string): boolean {
  return LIBRARY.test(url);
}

/** The frames that tell most about where the app did something: its own, where there are any. */
export function mostRelevant(frames: StackFrame[], count: number): StackFrame[] {
  const own = frames.filter(({ url }) => !isLibrary(url));
  return (own.length > 0 ? own : frames).slice(0, count);
}
