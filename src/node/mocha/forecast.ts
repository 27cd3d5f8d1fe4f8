import type { Ending, StepRequest } from '../../core/protocol/index.js';
import { optionsOf, type Runnable, type Runner, type Suite } from '../../core/steps/mocha.js';
import { pageIdOf } from './mirror.js';

/** A step with the test that it is a hook for, or a test's end, or the point from which nothing is sure. */
type Turn = { step: Runnable; test?: Runnable | undefined } | { ended: Runnable } | 'unsure';

/** What Mocha will ask of the page after `test`, for as long as each step passes and leaves the tree as it is. */
export function forecast(runner: Runner, file: Suite, test: Runnable, count: number): StepRequest[] {
  const requests: StepRequest[] = [];
  const endings: Ending[] = [];
  for (const turn of new Order(runner).after(test, file)) {
    if (turn === 'unsure' || requests.length === count) break;
    const id = pageIdOf('ended' in turn ? turn.ended : turn.step);
    // It runs in Node.
    if (id === undefined) break;
    if ('ended' in turn) endings.push(endingOf(turn.ended, id));
    else if (!turn.step.isPending?.()) {
      const request = requestFor(turn.step, id, turn.test, endings.splice(0));
      if (turn.step.type === 'hook') request.title = titleOf(turn.step, turn.test);
      requests.push(request);
    }
  }
  return requests;
}

export function requestFor(step: Runnable, id: number, test: Runnable | undefined, ended: Ending[]): StepRequest {
  const testId = pageIdOf(test);
  return {
    id,
    title: step.title,
    retry: step.currentRetry(),
    currentTest: test && testId !== undefined ? { id: testId, retry: test.currentRetry() } : undefined,
    ended,
    options: optionsOf(step),
  };
}

function endingOf(test: Runnable, id: number): Ending {
  return { id, state: test.isPending?.() ? 'pending' : 'passed', pending: test.pending, error: undefined };
}

function titleOf({ originalTitle, title, parent }: Runnable, test: Runnable | undefined): string {
  const place = test ? `for "${test.title}"` : `in "${parent?.title || (parent?.root ? '{root}' : '')}"`;
  return `${originalTitle || title} ${place}`;
}

/** The order in which Mocha's runner goes through a tree where nothing fails. */
class Order {
  constructor(private readonly runner: Runner) {}

  *after(test: Runnable, file: Suite): Generator<Turn> {
    let suite = test.parent as Suite;
    const index = suite.tests.indexOf(test);
    // A retry's copy is in no list.
    if (index === -1) return;
    yield* this.#end(test, suite);
    yield* this.#rest(suite, index + 1, 0);
    for (; suite !== file; suite = suite.parent) {
      if (!suite.parent?.suites.includes(suite)) return;
      yield* this.#rest(suite.parent, Infinity, suite.parent.suites.indexOf(suite) + 1);
    }
  }

  *#rest(suite: Suite, firstTest: number, firstSuite: number): Generator<Turn> {
    const { tests, suites } = suite;
    if (this.#bails(suite)) yield 'unsure';
    for (let index = firstTest; index < tests.length; index++) yield* this.#test(tests[index] as Runnable, suite);
    for (const inner of suites.slice(firstSuite)) {
      if (this.runner.grepTotal(inner) === 0) continue;
      if (this.#bails(inner)) yield 'unsure';
      for (const step of inner._beforeAll) yield { step, test: step.parent?.tests[0] };
      yield* this.#rest(inner, 0, 0);
    }
    for (const step of suite._afterAll) yield { step, test: step.parent?.tests.at(-1) };
  }

  *#test(test: Runnable, suite: Suite): Generator<Turn> {
    const { _grep: grep, _invert: invert = false, forbidPending } = this.runner;
    // Such a pattern goes on from where it last matched.
    if (grep.global || grep.sticky || test.parent !== suite) return yield 'unsure';
    if (grep.test(test.fullTitle()) === Boolean(invert)) return;
    if (test.isPending?.()) return yield forbidPending ? 'unsure' : { ended: test };
    for (const outer of lineOf(suite).toReversed()) for (const step of outer._beforeEach) yield { step, test };
    yield { step: test };
    yield* this.#end(test, suite);
  }

  *#end(test: Runnable, suite: Suite): Generator<Turn> {
    yield { ended: test };
    for (const outer of lineOf(suite)) for (const step of outer._afterEach) yield { step, test };
  }

  #bails(suite: Suite): boolean {
    return this.runner.failures > 0 && suite.bail();
  }
}

/** A suite and those around it, from the inside out. */
function lineOf(suite: Suite): Suite[] {
  return suite.parent ? [suite, ...lineOf(suite.parent)] : [suite];
}
