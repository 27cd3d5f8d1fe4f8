import type { Work } from '../work/work.js';
import { isImmediate } from './background.js';

const IO = /^(request|body|reply|connection|storage|script)$/;

/** Whether `work` brings the page something from outside. A message with a URL comes from another window. */
export function isIo({ spec: { kind, url } }: Work): boolean {
  return IO.test(kind) || (kind === 'message' && url !== undefined);
}

/** What a long timer or a loop's next turn does is its own doing, whatever came before it. */
export function followsIo(work: Work, parent: Work | undefined): boolean {
  if (isIo(work)) return true;
  const startsAnew =
    work.spec.skip !== undefined || work.spec.kind === 'interval' || (work.recurs && !isImmediate(work));
  return parent?.afterIo === true && !startsAnew;
}
