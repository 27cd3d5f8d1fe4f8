import type { Driver } from '../browsers/driver.js';
import type { Effect } from '../drivers/commands.js';

/** What an adapter gets from the app that it is attached to. */
export interface Watcher {
  /** Takes each command of the user's. What `command` gives is its own result. */
  run(name: string, effect: Effect | 'reads', command: () => Promise<unknown>): Promise<unknown>;
  /** Gives what the user's next command must not overtake. */
  configuring(): Promise<unknown> | undefined;
  /** When our last wait ended. */
  resumedAt(this: void): number;
}

/** A driver that can be attached. */
export interface Adapter extends Driver {
  watch(watcher: Watcher): Promise<void>;
}

// oxlint-disable-next-line typescript/no-explicit-any -- none of the drivers is a dependency, so their types are unknown
export type Untyped = any;

export function has(value: unknown, methods: string): boolean {
  return methods.split(' ').every((name) => typeof (value as Untyped)?.[name] === 'function');
}

/** The nearest prototype of `instance` that defines `method`. */
export function baseOf(instance: object, method: string): Untyped {
  const parent = Object.getPrototypeOf(instance) as object;
  return Object.hasOwn(parent, method) ? parent : baseOf(parent, method);
}
