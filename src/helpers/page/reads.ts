let hasRead = false;

/** The spec has read the page, or asked for a wait. A hunt lets no action that follows go ahead of an answer. */
export function markRead(): void {
  hasRead = true;
}

/** Whether it has done so since this was last asked. */
export function takeRead(): boolean {
  const had = hasRead;
  hasRead = false;
  return had;
}
