import { formatLog } from '../../core/text/inspect.js';
import { clip } from '../../core/protocol/notes.js';
import { ledger } from './context.js';
import { node } from './channel.js';

const MAX_LINES = 10_000;
const MAX_LENGTH = 100_000;

/** Sends this window's console to the terminal. */
export function forwardConsole(): void {
  let step = 0;
  let lines = 0;
  for (const level of ['debug', 'log', 'info', 'warn', 'error'] as const) {
    const native = console[level];
    console[level] = (...args: unknown[]): void => {
      if (step !== ledger.flags.step) [step, lines] = [ledger.flags.step, 0];
      if (++lines > MAX_LINES + 1) return;
      const cut = `autowait: this step logged more than ${MAX_LINES} lines. The rest are left out.`;
      node?.tell(
        'console',
        lines > MAX_LINES ? { level: 'warn', text: cut } : { level, text: clip(formatLog(args), MAX_LENGTH) },
      );
      native.apply(console, args);
    };
  }
}
