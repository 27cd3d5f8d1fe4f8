import { Explainer } from '../../core/explain/failures.js';
import { formatFrame, parseStack } from '../../core/explain/stacks.js';
import { engine } from '../harness/context.js';
import { node } from '../harness/channel.js';
import type { Observer } from './waiting.js';

/** Adds the explanation to each failure in a page that shows its own report. */
export function explainInPage(): Observer {
  const explainer = new Explainer(engine.config.timeout);
  return {
    async stepEnded(runnable, { error, failed, notes, skipped, pending }): Promise<void> {
      const text = explainer.see({ title: runnable.title, suite: runnable.parent, failed, notes, skipped, pending });
      if (!failed || !(error instanceof Error)) return;
      const { stack = '' } = error;
      // The server may have been stopped.
      const located = (await node?.call('locate', stack).catch(() => undefined)) ?? stack;
      const frames = parseStack(located.replace(error.message, '')).map((frame) => `    ${formatFrame(frame)}`);
      if (text) Reflect.set(error, 'message', `${error.message}\n\n${text}`);
      Reflect.set(error, 'stack', [`${error.name}: ${error.message}`, ...frames].join('\n'));
    },
  };
}
