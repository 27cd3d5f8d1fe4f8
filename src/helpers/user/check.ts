import { AutowaitError } from '../../core/text/errors.js';
import { inspect } from '../../core/text/inspect.js';
import { toggleOf } from '../dom/fields.js';
import { defer, inPage, resume } from '../page/page-function.js';
import { ignoreLeaving, type Input, send, type Subject, subjectOf, userAction } from './action.js';
import { pointerInput } from './delivery.js';
import { aim, type Target } from './targets.js';

/** Clicks a checkbox, a radio button or a switch, if its state differs. */
export function check(target: Target, on = true): Promise<void> {
  return userAction(
    'check',
    (call) => {
      if (typeof on !== 'boolean') throw new AutowaitError(`user.check() takes true or false, and not ${inspect(on)}.`);
      return send(call, subjectOf(call, on ? 'check' : 'uncheck', target), aimAtToggle, on);
    },
    async ({ page }, { verify }) => verify && page.run(resume, verify).catch(ignoreLeaving),
  );
}

const aimAtToggle = inPage('check', (context, subject: Subject, on: boolean): Input & { verify?: string } => {
  const { target, action } = subject;
  const { element } = aim(context, target, { hidden: true });
  const toggle = toggleOf(element, on, action);
  if (!toggle) return { actions: [] };
  const input = pointerInput(context, { action, target: toggle === element ? target : toggle }, { press: 'click' });
  const verify = defer(() => {
    // The app may have taken it away, as it does a todo that is done.
    if (element.isConnected && element.ownerDocument.defaultView && toggleOf(element, on, action))
      throw new AutowaitError(
        `Could not ${action}: the click has left it as it was. If that is right, use user.click().`,
      );
  });
  return { ...input, verify };
});
