/** A problem that the user can fix. Its message says how, so it has no stack to distract from that. */
export class AutowaitError extends Error {
  override name = 'AutowaitError';

  constructor(message: string) {
    super(message);
    this.stack = `${this.name}: ${message}`;
  }
}

/** A problem after which the rest of a spec file cannot run. */
export class FatalError extends AutowaitError {}

export function messageOf(error: unknown): string {
  return String((error as Error | undefined)?.message ?? error);
}
