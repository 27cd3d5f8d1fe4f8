import type { Scope } from '../probe/engine/scope.js';
import { PAGE_KEY, type PageConfig, PROBE_KEY } from '../../core/protocol/index.js';

/** The probe of the window in which the tests run. It is always installed ahead of this code. */
export const scope = Reflect.get(window, Symbol.for(PROBE_KEY)) as Scope;
export const { engine, ledger } = scope;
export const { clock } = engine;

/** With no host, as under the drop-in script, the defaults stand. */
export const config: PageConfig = (Reflect.get(window, Symbol.for(PAGE_KEY)) as PageConfig | undefined) ?? {
  startPath: '/',
  basePath: '/',
  failOnAppError: false,
  keepStorage: false,
  unframe: false,
  serving: false,
  hasApp: true,
};

/** Defines a global that Mocha's leak check does not see, and that the page may replace. */
export function provide(name: string, value: unknown): void {
  Object.defineProperty(window, name, { value, writable: true, configurable: true });
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => clock.setTimeout(resolve, milliseconds));
}
