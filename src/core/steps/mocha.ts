/** The parts of Mocha that we touch, in Node and in the page. Several are missing from its published types. */

export type Done = (error?: unknown) => void;

export interface Emitter {
  on(event: string, listener: (...args: never[]) => void): unknown;
  once(event: string, listener: (...args: never[]) => void): unknown;
  removeListener(event: string, listener: (...args: never[]) => void): unknown;
  emit(event: string, ...args: unknown[]): unknown;
}

export interface Configurable {
  timeout(): number;
  timeout(milliseconds: number): unknown;
  slow(): number;
  slow(milliseconds: number): unknown;
  retries(): number;
  retries(count: number): unknown;
}

export interface Context {
  currentTest?: Runnable | undefined;
  runnable?(runnable: Runnable): unknown;
}

export interface Runnable extends Emitter, Configurable {
  title: string;
  originalTitle?: string;
  type?: 'test' | 'hook';
  fn?: object;
  body: string;
  file?: string | undefined;
  parent?: Suite;
  ctx?: Context;
  pending: boolean;
  state?: string | undefined;
  err?: unknown;
  duration?: number | undefined;
  timedOut: boolean;
  asyncOnly?: boolean;
  timer?: unknown;
  callback: Done;
  _enableTimeouts?: boolean;
  _timeoutError?(milliseconds: number): Error;
  run(done: Done): void;
  clone(): Runnable;
  /** A hook's way to fail its test. With no argument, it takes that error. */
  error?(error?: unknown): unknown;
  fullTitle(): string;
  isPending?(): boolean;
  currentRetry(retry?: number): number;
  resetTimeout(): void;
  clearTimeout(): void;
}

export interface Suite extends Emitter, Configurable {
  title: string;
  root: boolean;
  file?: string | undefined;
  parent?: Suite | undefined;
  ctx: Context;
  pending: boolean;
  suites: Suite[];
  tests: Runnable[];
  _beforeAll: Runnable[];
  _beforeEach: Runnable[];
  _afterEach: Runnable[];
  _afterAll: Runnable[];
  _onlyTests: Runnable[];
  _onlySuites: Suite[];
  _createHook(title: string, fn: object): Runnable;
  bail(bail?: boolean): boolean;
  addSuite(suite: Suite): void;
  addTest(test: Runnable): void;
  fullTitle(): string;
  reset(): void;
  hasOnly?(): boolean;
  filterOnly?(): boolean;
}

export interface Runner extends Emitter {
  suite: Suite;
  failures: number;
  state?: string;
  forbidPending?: boolean;
  _opts?: { failHookAffectedTests?: boolean };
  _grep: RegExp;
  _invert?: boolean;
  run(done?: (failures: number) => void, options?: unknown): Runner;
  runAsync(request?: { files?: string[]; options?: MochaOptions }): Promise<number>;
  runSuite(suite: Suite, done: () => void): void;
  grep(pattern: RegExp, invert?: boolean): unknown;
  grepTotal(suite: Suite): number;
  fail(runnable: Runnable, error: unknown, force?: boolean): void;
  uncaught(error: unknown): void;
  abort?(): unknown;
  dispose(): void;
  isParallelMode?(): boolean;
  prependListener(event: string, listener: (...args: never[]) => void): unknown;
  /** These two are a parallel runner's. */
  _state?: string;
  _bindSigIntListener?(pool: { terminate(force: boolean): Promise<unknown> }): () => void;
}

export interface MochaOptions {
  [flag: string]: unknown;
  ui?: string;
  spec?: string[];
  file?: string[];
  dryRun?: boolean;
  grep?: RegExp;
  invert?: boolean;
  asyncOnly?: boolean;
  checkLeaks?: boolean;
  global?: string[];
  forbidOnly?: boolean;
  forbidPending?: boolean;
  watch?: boolean;
  isWorker?: boolean;
  reporterOption?: { output?: string };
}

export interface Mocha {
  suite: Suite;
  files: string[];
  options: MochaOptions;
  loadFiles(done?: () => void): void;
  loadFilesAsync(options?: unknown): Promise<void>;
  lazyLoadFiles(on: boolean): unknown;
  hasGlobalSetupFixtures(): boolean;
  run(done?: (failures: number) => void): Runner;
  ui(name?: unknown): Mocha;
}

export interface MochaClass {
  prototype: Mocha;
  Runnable: { prototype: Runnable };
  Runner: {
    new (root: Suite, options: object): Runner;
    prototype: Runner;
    immediately?: (callback: () => void) => void;
  };
  Suite: new (title: string, context: Context, root?: boolean) => Suite;
  Test: new (title: string, fn?: object) => Runnable;
  Hook: new (title: string, fn?: object) => Runnable;
  reporters: Record<string, unknown>;
  interfaces: Record<string, ((suite: Suite) => void) | undefined>;
}

export const HOOKS = ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'] as const;

export function optionsOf(source: Configurable): { timeout: number; slow: number; retries: number } {
  return { timeout: source.timeout(), slow: source.slow(), retries: source.retries() };
}

export function applyOptions(target: Configurable, options: ReturnType<typeof optionsOf>): void {
  target.timeout(options.timeout);
  target.slow(options.slow);
  target.retries(options.retries);
}

/** Whether this is the title of a `beforeEach` or an `afterEach`. */
export function isAroundEach(title: string): boolean {
  return /^"\w+ each"/.test(title);
}

export function hasTests(suite: Suite): boolean {
  return suite.tests.length > 0 || suite.suites.some(hasTests);
}

/**
 * Top-level hooks apply to every spec of their kind, as Mocha's do. But each file starts on a fresh page, so `before`
 * and `after` go around their own file, or around each file if their own has no tests.
 */
export function shareTopLevelHooks(files: Suite[]): void {
  for (const name of HOOKS) {
    const own = files.map((file) => file[`_${name}`]);
    const shared = files.map((file) => name.endsWith('Each') || !hasTests(file));
    files.forEach((file, at) => {
      file[`_${name}`] = [...new Set(own.filter((_, index) => index === at || shared[index]).flat())];
    });
  }
}

/** The `callback` of a step that has ended. As in Mocha, an error that comes now fails the step after all. */
export function failLate(this: Runnable, error: unknown): void {
  this.emit('error', error);
}
