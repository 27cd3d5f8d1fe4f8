import { Explainer } from '../../core/explain/explainer.js';
import { describeFailure } from '../../core/explain/failures.js';
import { formatFrame, parseStack } from '../../core/explain/stacks.js';
import { addPassword, hideSecrets } from '../../core/text/secrets.js';
import { engine } from '../harness/context.js';
import { node } from '../harness/channel.js';
import { pauseUntilContinued } from '../harness/status.js';
import type { Observer } from './waiting.js';

/** Adds the explanation to each failure in a page that shows its own report. */
export function explainInPage(): Observer {
  const explainer = new Explainer();
  return {
    async stepEnded(runnable, { error, ...facts }): Promise<void> {
      for (const password of facts.notes?.secrets ?? []) addPassword(password);
      const failure = explainer.see({ title: runnable.title, suite: runnable.parent, ...facts });
      if (!failure || !(error instanceof Error)) return;
      const { stack = '' } = error;
      // The server may have been stopped.
      const located = (await node?.call('locate', stack).catch(() => undefined)) ?? stack;
      const frames = parseStack(located.replace(error.message, '')).map((frame) => `    ${formatFrame(frame)}`);
      Reflect.set(
        error,
        'message',
        hideSecrets(`${error.message}\n\n${describeFailure(failure, engine.config.timeout)}`.trim()),
      );
      Reflect.set(error, 'stack', [`${error.name}: ${error.message}`, ...frames].join('\n'));
    },
  };
}

/** The same for a person who is watching. After a failure no step runs, so the page stays as it was. */
export function explainAndStop(): Observer {
  let pause: Promise<void> | undefined;
  return {
    ...explainInPage(),
    starting(runner, start) {
      runner.on('fail', () => {
        pause ??= pauseUntilContinued().then(() => {
          pause = undefined;
          return undefined;
        });
      });
      start();
    },
    mayGoOn: () => pause,
  };
}
