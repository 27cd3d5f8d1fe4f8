import type { InputAction } from '../../core/protocol/index.js';
import { hasCode } from '../../core/text/errors.js';
import { act, type Call } from '../page/call.js';
import { type PageFunction, resume } from '../page/page-function.js';
import { checkTarget, nameOf, type Target } from './targets.js';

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
  /** The key of a deferred function, which fails unless the input has arrived. */
  confirm?: string | undefined;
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

/** Has the page ready the target, as soon as that can be used. Then sends the input, and sees that it arrives. */
export async function send<Args extends unknown[], Result extends Input>(
  call: Call,
  subject: Subject,
  half: PageFunction<[Subject, ...Args], Result | Promise<Result>>,
  ...args: Args
): Promise<Result> {
  const { action } = subject;
  const [page, input] = await call.retry(action, async (now) => [now, await now.run(half, subject, ...args)] as const);
  const { actions, confirm } = input;
  if (actions.length > 0) await call.page.input(actions);
  if (confirm) await call.retry(action, () => page.run(resume, confirm).catch(ignoreLeaving), NEVER_ARRIVED);
  return input;
}

/** After an action, a page that leaves or opens a dialog has had its input. */
export function ignoreLeaving(error: unknown): void {
  if (!hasCode(error, 'interrupted', 'closed', 'dialog')) throw error;
}
