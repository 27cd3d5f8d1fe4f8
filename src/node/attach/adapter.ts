import type { Effect } from '../drivers/commands.js';

/** Takes each command of the user's. What `run` gives is the command's own result. */
export type Watcher = (name: string, effect: Effect | 'reads', run: () => Promise<unknown>) => Promise<unknown>;

/** All that differs between the drivers that can be attached. */
export interface Adapter {
  /** The driver's name, for the timeline. */
  readonly name: string;
  readonly isOpen: boolean;
  /** Runs a script that calls its last argument, in the current page. */
  executeAsync(script: string, args: unknown[]): Promise<unknown>;
  /** Runs `source` ahead of the scripts of each later page, where the driver has a way to. */
  preload(source: string): Promise<unknown>;
  hasDialog(): Promise<boolean>;
  screenshot(): Promise<Buffer>;
  watch(watcher: Watcher): Promise<void>;
}

// oxlint-disable-next-line typescript/no-explicit-any -- none of the drivers is a dependency, so their types are unknown
export type Untyped = any;

export function has(value: unknown, methods: string): boolean {
  return methods.split(' ').every((name) => typeof (value as Untyped)?.[name] === 'function');
}
