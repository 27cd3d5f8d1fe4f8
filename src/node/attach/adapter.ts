import type { Driver } from '../browsers/driver.js';
import type { Effect } from '../drivers/commands.js';

/** Takes each command of the user's. What `run` gives is the command's own result. */
export type Watcher = (name: string, effect: Effect | 'reads', run: () => Promise<unknown>) => Promise<unknown>;

/** A driver that can be attached. `configuring` gives what the user's next command must not overtake. */
export interface Adapter extends Driver {
  watch(watcher: Watcher, configuring: () => Promise<unknown> | undefined): Promise<void>;
}

// oxlint-disable-next-line typescript/no-explicit-any -- none of the drivers is a dependency, so their types are unknown
export type Untyped = any;

export function has(value: unknown, methods: string): boolean {
  return methods.split(' ').every((name) => typeof (value as Untyped)?.[name] === 'function');
}
