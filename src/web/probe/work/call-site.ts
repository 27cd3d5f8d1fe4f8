import { OWN_PATH } from '../../../core/protocol/index.js';

const STACK_DEPTH = 24;
/** Deep enough to get past a library's own frames, to those that tell its uses apart. */
const PLACE_DEPTH = 8;
const V8Error = Error as { stackTraceLimit?: number };

/** A place that starts work. Capturing a stack is cheap and formatting it is not, so that waits until it is needed. */
export class CallSite {
  #error: Error | undefined;
  #stack = '';
  #id: string | undefined;

  /** `key` tells apart work from one place, such as two URLs. Work that the browser starts has no stack. */
  constructor(
    readonly key: string,
    traced: boolean,
    readonly delay?: number,
  ) {
    if (!traced) return;
    const limit = V8Error.stackTraceLimit;
    V8Error.stackTraceLimit = STACK_DEPTH;
    this.#error = new Error();
    if (limit === undefined) delete V8Error.stackTraceLimit;
    else V8Error.stackTraceLimit = limit;
  }

  get stack(): string {
    if (this.#error) {
      this.#stack = String(this.#error.stack)
        .split('\n')
        .filter((line) => /:\d+/.test(line) && !line.includes(`${OWN_PATH}probe`))
        .join('\n');
      this.#error = undefined;
    }
    return this.#stack;
  }

  get id(): string {
    this.#id ??= `${this.key}\n${this.stack}`;
    return this.#id;
  }

  /** The same whichever spec set the work off. */
  get place(): string {
    const frames = this.stack.split('\n', PLACE_DEPTH).filter((line) => !line.includes(OWN_PATH));
    return `${this.key}\n${frames.join('\n') || this.stack}`;
  }

  /** The call that started the work. */
  get top(): string {
    return this.stack.split('\n', 1).join();
  }

  equals(other: CallSite): boolean {
    return this.key === other.key && this.stack === other.stack;
  }
}

/** Some drivers time their scripts with the page's own timers. WebKit's have no stack, and Puppeteer's name it. */
export function isDrivers(stack: string): boolean {
  return stack === '' || /^.*pptr:/.test(stack);
}

/** A URL without the parts that a poller varies: the query's values, and path segments that hold a digit. */
export function endpoint(url: string): string {
  const [path = '', query = ''] = url.replace(/#.*/s, '').split('?');
  const general = path.replace(/(?:^\w+:\/\/[^/]*)|[^/]+/g, (part) => (/^[^/]*\d[^/]*$/.test(part) ? '*' : part));
  return `${general}?${query.replace(/=[^&]*/g, '').replace(/[\d.]+/g, '')}`;
}
