import { AutowaitError } from '../core/text/errors.js';
import type { Timers } from '../core/steps/step-timer.js';

/** A set-up is off Mocha's clock. It may take this many times the "timeout" setting. */
const WAIT_LIMIT = 6;

/** One kind of spec's way to the app's cookies and storage. */
export interface LoginPlace {
  readonly timers: Timers;
  readonly timeout: number;
  /** Whether an earlier call in this file has left another login in the browser. */
  readonly isUsed: boolean;
  /** The storage that was kept under this name. */
  find(name: string): Promise<string | undefined>;
  /** Clears cookies and storage, puts those of `login` in their place, and opens the page where its set-up ended, or the start page. */
  replace(login?: { name: string; storage: string }): Promise<void>;
  /** Runs the set-up and settles. Tells whether all went well. */
  run(setUp: () => unknown): Promise<boolean>;
  save(name: string): Promise<void>;
}

/** What `session()` does. */
export async function logIn(name: unknown, setUp: unknown, place: LoginPlace): Promise<void> {
  if (typeof name !== 'string' || !name || typeof setUp !== 'function')
    throw new AutowaitError(`session() takes a name and a function: session('admin', () => user.click('#login')).`);
  const storage = await place.find(name);
  if (storage !== undefined) return place.replace({ name, storage });
  if (place.isUsed) await place.replace();
  const limit = WAIT_LIMIT * place.timeout;
  const late = new AutowaitError(
    `The set-up of the session "${name}" did not end in ${limit} ms. Look for a promise that never settles, or raise the "timeout" setting.`,
  );
  const bounded = (): Promise<unknown> =>
    new Promise((resolve, reject) => {
      const timer = place.timers.setTimeout(() => reject(late), limit);
      // It must not keep Node alive.
      (timer as { unref?(): void }).unref?.();
      Promise.resolve()
        .then(() => setUp())
        .then(resolve, reject);
    });
  if (await place.run(bounded)) await place.save(name);
}
