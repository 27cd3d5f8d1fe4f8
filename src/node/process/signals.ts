import { constants } from 'node:os';
import { within } from './time.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** On Ctrl-C and the like, runs `finish` and exits. Returns the function that stops listening. */
export function onInterrupt(finish: () => Promise<void>): () => void {
  let interrupted = false;
  const listener = (signal: (typeof SIGNALS)[number]): void => {
    // A terminal and Mocha's launcher can each deliver the same Ctrl-C.
    if (interrupted) return;
    interrupted = true;
    const code = 128 + constants.signals[signal];
    // Mocha sets the code in an exit listener too.
    const setCode = (): void => {
      process.exitCode = code;
    };
    const exit = (): never => process.on('exit', setCode).exit(code);
    within(4000, finish(), () => undefined).then(exit, exit);
  };
  for (const signal of SIGNALS) process.on(signal, listener);
  return () => {
    for (const signal of SIGNALS) process.off(signal, listener);
  };
}
