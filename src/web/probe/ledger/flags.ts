/** What the ledger knows beside its work. Only the ledger changes these. Times are on the page's clock. */
export class Flags {
  /** Something happened that a rendered frame may follow up. */
  owesFrame = false;
  /** Something happened that needs a frame only on a page where frames can start work. */
  isDirty = false;
  /** When a step, or work that it caused, last ran. */
  actedAt = -Infinity;
  /** When a step last ran, or its work last touched the page. */
  touchedAt = -Infinity;
  /** From a page's first byte until it has settled. */
  isLoading = false;
  /** When the last request started that is waited for. */
  requestedAt = -Infinity;
  /** When the last settle ended. */
  settledAt = 0;
  /** The number of the latest step in the tests' own window, and whether its function is running. */
  step = 0;
  inStep = false;
}
