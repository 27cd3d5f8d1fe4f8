import type { InputAction } from '../../core/protocol/index.js';
import { AutowaitError, hasCode } from '../../core/text/errors.js';
import { act, type Call } from '../page/call.js';
import { inPage, type PageFunction, resume, runByName } from '../page/page-function.js';
import type { Page } from '../page/page.js';
import { takeRead } from '../page/reads.js';
import { checkTarget, matchesOf, nameOf, type Target } from './targets.js';

const MAX_ATTEMPTS = 10;
const NEVER_ARRIVED = "Look for an open menu of the browser's, or a frame or window that has taken the focus.";

/** What the page's half of an action is told first. */
export interface Subject {
  target: Target;
  /** What a failure says could not be done, such as `click #save`. */
  action: string;
}

/** What that half leaves to the driver. */
export interface Input {
  actions: InputAction[];
  /** The key of a deferred function that fails until the input has arrived. If that missed its target, it says how. */
  confirm?: string | undefined;
}

interface Turn {
  /** False where input is sent again. */
  isFirst: boolean;
  /** Whether the spec has read the page since its last action. */
  isAfterRead: boolean;
}

/** Runs `work` on a page that has settled, and settles again. */
export function userAction<T>(
  name: string,
  work: (call: Call) => Promise<T>,
  verify?: (call: Call, result: T) => Promise<unknown>,
): Promise<void> {
  return act(`user.${name}()`, async (call) => {
    if (call.waits && !call.page.isIdle) await call.settle();
    call.page.noteAction();
    const result = await work(call);
    if (!call.waits) return;
    await call.settle({ owesFrame: true });
    await verify?.(call, result);
  });
}

export function subjectOf({ page }: Call, verb: string, target: Target): Subject {
  checkTarget(target, page);
  return { target, action: `${verb} ${nameOf(target)}` };
}

/** Has the page ready the target, as soon as that can be used, and sends the input. Input that misses is sent again. */
export async function send<Args extends unknown[], Result extends Input>(
  call: Call,
  subject: Subject,
  half: PageFunction<[Subject, ...Args], Result | Promise<Result>>,
  ...args: Args
): Promise<Result> {
  const { action } = subject;
  const isAfterRead = takeRead();
  let miss: unknown;
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const ready = async (page: Page): Promise<[Page, Result]> => {
      page.noteAction();
      return [
        page,
        (await page.run(perform, half.name, subject, args, { isFirst: attempt === 0, isAfterRead })) as Result,
      ];
    };
    const [page, input] = await call.retry(action, ready, miss ? `Before that, ${String(miss)}.` : '');
    const { actions, confirm } = input;
    if (actions.length > 0) await call.page.input(actions);
    miss = confirm && (await call.retry(action, () => page.run(resume, confirm).catch(ignoreLeaving), NEVER_ARRIVED));
    if (!miss) return input;
    await settleMidway(call);
  }
  throw new AutowaitError(`Could not ${action} in ${MAX_ATTEMPTS} tries: ${String(miss)}.`);
}

/** Runs the page's half of an action, and puts the action on record. */
const perform = inPage('perform', async (context, name: string, subject: Subject, args: unknown[], turn: Turn) => {
  const { history, lateAnswers } = context.engine;
  const { target, action } = subject;
  history.isActing = true;
  let input: Input;
  try {
    input = (await runByName(context, name, [subject, ...args])) as Input;
  } catch (error) {
    // No person could act ahead of an answer that the target is waiting for.
    if (!hasCode(error, 'scrolled')) lateAnswers?.endOverlap();
    // Should the action fail, what last changed its target is worth telling.
    if (hasCode(error, 'not-ready') && target !== ':focus') {
      const unready = matchesOf(context, target);
      if (unready.length > 0) history.noteRead(nameOf(target), unready);
    }
    throw error;
  }
  history.forgetRead(nameOf(target));
  const matches = target === ':focus' ? [] : matchesOf(context, target);
  const label =
    typeof target === 'string' && matches.length > 1 ? `${action} (the first of ${matches.length} matches)` : action;
  const pointer = input.actions.find((one) => one.type === 'pointer');
  const follows = turn.isAfterRead ? undefined : history.bringersOf(matches[0]);
  if (turn.isFirst) history.act(label, pointer && { x: pointer.x, y: pointer.y }, follows);
  lateAnswers?.noteAction();
  return input;
});

/** Lets the page answer one part of an action, ahead of the next. */
export async function settleMidway(call: Call): Promise<void> {
  if (call.waits) await call.settle({ owesFrame: true });
  call.page.noteAction();
}

/** After an action, a page that leaves or opens a dialog has had its input. */
export function ignoreLeaving(error: unknown): void {
  if (!hasCode(error, 'interrupted', 'closed', 'dialog')) throw error;
}
