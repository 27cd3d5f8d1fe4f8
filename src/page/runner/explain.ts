import { Explainer } from '../../shared/explain.js';
import type { Observer } from './patch.js';

/** Adds the explanation to each failure in a page that has no Node to do so. */
export function explainInPage(): Observer {
  const explainer = new Explainer();
  return {
    stepEnded(runnable, { error, failed, notes, skipped }): undefined {
      const text = explainer.see({ title: runnable.title, suite: runnable.parent, failed, notes, skipped });
      if (text && error instanceof Error) error.message += `\n\n${text}`;
    },
  };
}
