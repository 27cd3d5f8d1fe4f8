/** Knows whether the running code is a step's own, and hears of that code's I/O. */
import { AsyncLocalStorage } from 'node:async_hooks';
import { Socket } from 'node:net';
import { isOurs } from './commands.js';

/** What a step's code is told and watched by. */
export interface SpecHooks {
  readonly lead: number;
  noteIo(): void;
}

const WEBDRIVER_REQUEST = /^[A-Z]+ \S*\/session[/ ]/;

const running = new AsyncLocalStorage<() => SpecHooks | undefined>();
/** The connections to a driver, whose commands are judged one by one. */
const ofDrivers = new WeakSet<Socket>();
let isWatching = false;

/** `hooks` gives nothing once the step is over: a server that it has started is not the spec. */
export function asSpecCode(hooks: () => SpecHooks | undefined, body: () => void): void {
  if (!isWatching) watchSockets();
  running.run(hooks, body);
}

export function specHooks(): SpecHooks | undefined {
  return running.getStore()?.();
}

/** Every client of a server or a database comes through here. */
function watchSockets(): void {
  isWatching = true;
  const { write } = Socket.prototype;
  Socket.prototype.write = function (this: Socket, ...args: unknown[]): boolean {
    const isOutput = (this as unknown) === process.stdout || (this as unknown) === process.stderr;
    if (!isOutput && !ofDrivers.has(this) && !Reflect.get(this, 'server')) {
      if (isOurs() || (typeof args[0] === 'string' && WEBDRIVER_REQUEST.test(args[0]))) ofDrivers.add(this);
      else specHooks()?.noteIo();
    }
    return Reflect.apply(write, this, args) as boolean;
  };
}
