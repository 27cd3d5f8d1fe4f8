/** What one page of the app leaves the next of its time. */
import type { Engine } from './engine.js';

/** Times are real dates. */
export interface TimeHandover {
  notBefore: number;
  dateShift: number | undefined;
  lead: number;
  busyForStep: number;
}

export function handOverTime({ clock, ledger, notBefore }: Engine): TimeHandover | undefined {
  const busyForStep = clock.date(Math.max(ledger.peers.busyForStep, 0));
  const { dateShift, lead } = clock;
  const matters = lead > 0 || busyForStep > clock.date(clock.real());
  return matters ? { notBefore, dateShift, lead, busyForStep } : undefined;
}

export function takeOverTime(engine: Engine, { notBefore, dateShift, lead, busyForStep }: TimeHandover): void {
  engine.notBefore = notBefore;
  Object.assign(engine.clock, { dateShift, lead });
  engine.ledger.peers.busyForStep = busyForStep - engine.clock.date(0);
}

/** A page from a real server starts on the server's date, unless the app may have stored a later one. */
export function beginPage({ clock, ledger, notBefore, config }: Engine): void {
  ledger.peers.beginPage();
  if (config.isStatic) return;
  ledger.peers.answered();
  if (clock.dateShift === undefined)
    clock.lead = Math.max(Math.min(notBefore - clock.date(clock.real()), clock.lead), 0);
}

export function beginFile(engine: Engine): void {
  engine.notBefore = 0;
  engine.clock.lead = 0;
  Object.assign(engine.ledger.peers, { exist: false, busyForStep: -Infinity });
}
