import type { Scope } from '../engine/scope.js';
import type { Work } from '../work/work.js';

/** Keeps a request's answer, for a failure and the timeline to tell. With the status 0, it has failed. */
export function noteResponse(
  { config }: Scope,
  work: Work,
  status: number,
  headersOf: () => Array<[string, string]> = () => [],
): void {
  const own = work.trail.at(-1);
  if (own?.text.startsWith(work.spec.label)) own.text = `${work.spec.label} ${status || 'failed'}`;
  if (!config.timeline) return;
  const headers = headersOf();
  // The body may still be on its way.
  work.response = () => {
    const entry = performance.getEntriesByName(work.spec.url ?? '').at(-1) as PerformanceResourceTiming | undefined;
    const length = headers.find(([name]) => name === 'content-length')?.[1];
    return { status, headers, size: length ? Number(length) : entry?.decodedBodySize };
  };
}
