/** One of the causes that a person would name: an action, a request, a pause. A request's text gains its status. */
export interface Cause {
  text: string;
}

/** From the action onwards. Unlike a link to the parent, it keeps no work in memory. */
export type Trail = readonly Cause[];

const MAX_LENGTH = 4;
/** A shorter pause is only a way to the next task. */
const LEAST_PAUSE = 20;
const BY_LABEL = /^(request|script)$/;
const BY_KIND = /^(reply|connection|animation|interval|image|style)$/;

/** The trail of new work. A long one keeps its action, and the causes nearest to its end. */
export function extendTrail(
  trail: Trail,
  { kind, label, delay = 0 }: { kind: string; label: string; delay?: number },
): Trail {
  if (kind === 'load' && trail.length === 0) return [{ text: `load ${label}` }];
  if (!BY_LABEL.test(kind) && !BY_KIND.test(kind) && !(kind === 'timer' && delay >= LEAST_PAUSE)) return trail;
  const cause = { text: kind === 'request' ? label : `${kind} ${label}` };
  return trail.length < MAX_LENGTH ? [...trail, cause] : [...trail.slice(0, 1), ...trail.slice(2), cause];
}
