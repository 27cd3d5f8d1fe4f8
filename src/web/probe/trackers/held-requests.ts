import type { Scope } from '../engine/scope.js';
import { isHeld, isQuestionFor } from '../rules/held-requests.js';
import type { Work } from '../work/work.js';

/** Where a page holds a request open, the answer to what a step sends may come on that one. */
export function awaitHeldReply(scope: Scope, sent: Work, method: string): void {
  const { ledger, config, engine } = scope;
  if (sent.skipped || !sent.startedByStep || /^(GET|HEAD)$/.test(method) || !URL.canParse(sent.spec.url ?? '')) return;
  const to = new URL(sent.spec.url as string);
  const held = [...ledger.background].findLast((work) => isHeld(work) && work.spec.url?.startsWith(`${to.origin}/`));
  if (!held) return;
  const isQuestion = isQuestionFor(new URL(held.spec.url as string), to);
  held.isAwaited = true;
  const over = (): boolean => {
    const silence = isQuestion ? Infinity : (sent.realEnd ?? Infinity) + config.replyGap;
    return engine.clock.real() >= (held.realEnd === undefined ? silence : held.realEnd + config.replyGap);
  };
  const { url } = held.spec;
  const waitLimit = isQuestion ? config.replyLimit : Infinity;
  scope.start({
    kind: 'reply',
    label: `on the held request ${url}`,
    url,
    key: held.site.key,
    over,
    waitLimit: [waitLimit, 'no-reply'],
  });
}
