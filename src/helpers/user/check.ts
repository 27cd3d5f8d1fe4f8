import { AutowaitError } from '../../core/text/errors.js';
import { inspect } from '../../core/text/inspect.js';
import { togglesOf } from '../dom/fields.js';
import { type Aim, reachAny } from '../dom/reach.js';
import { defer, inPage, resume } from '../page/page-function.js';
import { ignoreLeaving, type Input, send, type Subject, subjectOf, userAction } from './action.js';
import { pointAt } from './delivery.js';
import { aim, requireAim, type Target } from './targets.js';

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
  const { element } = aim(context, target, { hidden: true, enabled: true });
  const toggles = togglesOf(element, on, action);
  if (toggles.length === 0) return { actions: [] };
  const input = pointAt(context, subject, reachFirst(toggles), { press: 'click' });
  const verify = defer(() => {
    // The app may have taken it away, as it does a todo that is done.
    if (element.isConnected && element.ownerDocument.defaultView && togglesOf(element, on, action).length > 0)
      throw new AutowaitError(
        `Could not ${action}: the click has left it as it was. If that is right, use user.click().`,
      );
  });
  return { ...input, verify };
});

function reachFirst([toggle, ...others]: HTMLElement[]): Aim {
  const found = reachAny([toggle as HTMLElement], { enabled: true, uncovered: true, direct: true });
  return typeof found === 'string' && others.length > 0 ? reachFirst(others) : requireAim(found);
}
