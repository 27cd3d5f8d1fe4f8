import type { NodeCalls } from '../../core/protocol/index.js';
import type { Handlers } from '../../core/protocol/rpc.js';
import { messageOf } from '../../core/text/errors.js';
import { toAnswer } from '../../helpers/page/page-function.js';
import type { Browser } from '../browsers/browser.js';
import type { Project } from '../session/project.js';
import type { Session } from '../session/session.js';
import { AttachedApp } from './attached-app.js';
import { tabsOf } from './tabs.js';

/** Reaches another site's page for a page spec, as a Node spec would. WebDriver is in the app's own window. */
export function crossOriginHandlers(project: Project, browser: Browser): Handlers<NodeCalls> {
  let last: AttachedApp | undefined;
  // One site that has frozen must not keep the next from being waited for.
  const app = (): AttachedApp => {
    if (!last?.isOpen) last = new AttachedApp(() => project, browser);
    return last;
  };
  return {
    async settleCrossOrigin({ timeout }) {
      const { settler } = app();
      settler.act();
      const error = await settler.settle({ owesFrame: true, timeout }).catch(messageOf);
      // The rest of a login's URL may hold a token.
      const url = await browser.driver.send<string>('GET', '/url').then(
        (whole) => whole.replace(/[?#].*/s, ''),
        () => '',
      );
      return { ...settler.takeFacts(), url, ...(error && { error }) };
    },
    runCrossOrigin: (call) => toAnswer(() => app().call(call)),
  };
}

/** Drives other tabs for a page spec or a runner page. */
export function tabHandlers(project: Project, session: Session): Handlers<NodeCalls> {
  return { tabs: (request) => toAnswer(() => tabsOf(project, session).ask(request)) };
}
