import type { PageCalls, RunnerEvent } from '../../core/protocol/index.js';
import { messageOf } from '../../core/text/errors.js';
import type { MochaClass, Runnable, Runner, Suite } from '../../core/steps/mocha.js';
import type { Handlers } from '../../core/protocol/rpc.js';
import { packError } from '../../core/protocol/values.js';
import { clock, engine } from '../harness/context.js';
import { node, sendCoverage } from '../harness/channel.js';
import { Loading } from './loading.js';
import { applyRunnerOptions } from './options.js';
import { refusalOf } from '../../core/steps/refusal.js';
import { Watchdog } from './watchdog.js';
import { onMocha, addWaiting } from './waiting.js';
import { phantomCalls } from './phantom.js';

/** Lets a runner page's own Mocha run, and tells Node's reporters what it does. */
export function reportToNode(): Handlers<PageCalls> {
  const loading = new Loading();
  const watchdog = new Watchdog();
  let held: { runner: Runner; start(): void } | undefined;

  onMocha((Mocha) => {
    silenceReporters(Mocha);
    addWaiting(Mocha, {
      starting(runner, start) {
        // A test may run a Mocha of its own.
        if (held) return start();
        held = { runner, start };
        loading.started();
      },
      async stepEnded(runnable, { error, failed, ...facts }) {
        await phantomCalls();
        const step = {
          ...facts,
          title: runnable.title,
          duration: runnable.duration ?? 0,
          error: failed ? messageOf(error) : undefined,
          stack: failed ? (error as Error | undefined)?.stack : undefined,
        };
        // The page stands still for a screenshot.
        if (failed || engine.config.timeline) await watchdog.pausedFor(node?.call('stepEnded', step));
        else node?.tell('stepEnded', step);
      },
    });
  });

  return {
    async count(options) {
      await loading.wait();
      // Scripts after the one that called `mocha.run()` may still add tests.
      while (held && document.readyState === 'loading') await clock.frame();
      const { problems } = loading;
      if (!held) return { tests: [], started: false, problems };
      const { runner } = held;
      const pattern = options.grep && new RegExp(...options.grep);
      const isWanted = (title: string): boolean => !pattern || pattern.test(options.prefix + title) !== options.invert;
      const refusal = refusalOf(runner.suite, options, isWanted);
      return { tests: applyRunnerOptions(runner, options), started: true, problems, refusal };
    },
    async run() {
      if (!held) return;
      const { runner, start } = held;
      loading.stop();
      // Mocha's filter would cut the URLs short, and Node has its own.
      Object.assign(runner, { fullStackTrace: true });
      sendEvents(runner);
      await watchdog.untilEnd(runner, start);
      // The page's own listeners for the end may still log, or ask for a screenshot.
      await clock.turn();
      await phantomCalls();
      for (const scope of engine.scopes) scope.collectCoverage();
      sendCoverage();
    },
  };
}

function sendEvents(runner: Runner): void {
  const send = (event: RunnerEvent): void => node?.tell('event', event);
  runner.on('suite', (suite: Suite) => suite.parent && send({ type: 'suite', title: suite.title }));
  runner.on('suite end', (suite: Suite) => suite.parent && send({ type: 'suite end' }));
  runner.on('test', ({ title }: Runnable) => send({ type: 'test', title }));
  runner.on('pending', ({ title }: Runnable) => send({ type: 'pending', title }));
  runner.on('pass', (test: Runnable) => {
    send({
      type: 'pass',
      title: test.title,
      duration: test.duration ?? 0,
      slow: test.slow?.() ?? 75,
      retry: test.currentRetry?.() ?? 0,
    });
  });
  runner.on('fail', (step: Runnable, error: unknown) => {
    send({
      type: 'fail',
      title: step.title,
      hook: step.type !== 'test',
      depth: depthOf(step),
      duration: step.duration ?? 0,
      error: packError(error),
    });
  });
}

function depthOf({ parent }: Runnable | Suite): number {
  return parent?.parent ? depthOf(parent) + 1 : 0;
}

/** Node has the report, and a reporter in the page would print it again. The HTML report stays: pages may read it. */
function silenceReporters(Mocha: MochaClass): void {
  const { prototype, reporters } = Mocha as unknown as {
    prototype?: { run?(...args: unknown[]): unknown };
    reporters: Record<string, unknown>;
  };
  const run = prototype?.run;
  if (!prototype || !run) return;
  prototype.run = function (this: { _reporter: unknown }, ...args): unknown {
    const isShown = this._reporter === reporters.HTML && document.getElementById('mocha');
    if (!isShown && Object.values(reporters).includes(this._reporter)) this._reporter = reporters.Base;
    return run.apply(this, args);
  };
}
