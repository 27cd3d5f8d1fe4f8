import type { Scope } from '../engine/scope.js';
import type { Watch } from '../engine/step-observer.js';
import { afterAccessor } from '../platform/wrap.js';
import { domOf, isReport } from './dom.js';
import { cancelOut, effectOf, textsBrought, textsReplaced } from './effects.js';
import { trapReads } from './reads.js';
import { stateOf, variables } from './state.js';

const OPTIONS = { subtree: true, childList: true, attributeOldValue: true, characterDataOldValue: true };

const NativeObserver = MutationObserver;

/** Shows the observer what happens in this window. It costs time, so it runs only where a second look could follow. */
export function trackSteps(scope: Scope): void {
  const { ledger, engine } = scope;
  const { observer } = engine;
  const dom = domOf(scope);
  const setTraps = trapReads(observer);
  // To read the cookies for each step would be slow.
  afterAccessor(Document.prototype, 'cookie', 'set', () => observer.touched());

  const see = (all: MutationRecord[]): void => {
    const records = scope.hasTests ? all.filter(({ target }) => !isReport(target)) : all;
    if (observer.isCausedByStep) {
      if (!observer.hasActed && !cancelOut(records)) observer.noteAction();
      return;
    }
    const { current } = ledger.causes;
    // A cause that is only likely counts too, since a change with no cause would earn a pass.
    const work = typeof current === 'object' ? current : undefined;
    for (const record of records) {
      const isMove = record.attributeName === 'style' || record.attributeName === 'transform';
      observer.saw({ work, node: record.target, isMove, effect: () => effectOf(record), texts: textsBrought(record) });
    }
  };

  scope.watch = (): Watch => {
    const mutations = new NativeObserver(see);
    for (const tree of dom.trees()) mutations.observe(tree, OPTIONS);
    const state = stateOf(dom.trees());
    // A Node spec's scripts have the window from the start. Its reads are known from its commands.
    let exposed = engine.hasTests ? undefined : variables();
    if (engine.hasTests) setTraps();
    return {
      flush(): void {
        const records = mutations.takeRecords();
        if (records.length > 0) see(records);
      },
      hasChangedState: () => stateOf(dom.trees()) !== state,
      replaced: () => textsReplaced(dom.ofLastAction, dom.trees()),
      expose(): void {
        if (engine.isMain(window)) exposed ??= variables();
      },
      hasChangedVariables(): boolean {
        const now = exposed && variables();
        return (
          now?.length !== exposed?.length || now?.some((value, index) => !Object.is(value, exposed?.[index])) === true
        );
      },
      stop: () => mutations.disconnect(),
    };
  };
}
