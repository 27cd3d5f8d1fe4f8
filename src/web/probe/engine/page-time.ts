/** What one page of the app leaves the next of its time. */
import type { Engine } from './engine.js';

/** Times are real dates. */
export interface TimeHandover {
  notBefore: number;
  dateShift: number | undefined;
  lead: number;
  busyUntil: number;
}

export function handOverTime({ clock, ledger, notBefore }: Engine): TimeHandover | undefined {
  const busyUntil = clock.date(Math.max(ledger.peers.busyAfterPage, 0));
  const { dateShift, lead } = clock;
  const matters = lead > 0 || busyUntil > clock.date(clock.real());
  return matters ? { notBefore, dateShift, lead, busyUntil } : undefined;
}

export function takeOverTime(engine: Engine, { notBefore, dateShift, lead, busyUntil }: TimeHandover): void {
  engine.notBefore = notBefore;
  Object.assign(engine.clock, { dateShift, lead });
  engine.ledger.peers.busyForEarlier = busyUntil - engine.clock.date(0);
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
  engine.ledger.peers.beginPage();
  Object.assign(engine.ledger.peers, { exist: false, busyForEarlier: -Infinity });
}
