import type { NodeCalls } from '../../core/protocol/index.js';
import type { Handlers } from '../../core/protocol/rpc.js';
import { messageOf } from '../../core/text/errors.js';
import { type WebDriver, WebDriverError } from '../browsers/webdriver.js';
import { runInjected } from '../session/injected.js';
import type { Session } from '../session/session.js';
import { Settler } from './settler.js';

const LOST = /^(invalid session|unreachable|no answer|no such window)/;

/** Reaches another site's page for a page spec, as a Node spec would. WebDriver is in the app's own window. */
export function crossOriginHandlers(session: Session): Handlers<NodeCalls> {
  const driver = async (): Promise<WebDriver> => (await session.start()).driver;
  const check = async (error: unknown): Promise<void> => {
    if (error instanceof WebDriverError && LOST.test(error.code)) throw error;
  };
  const settler = new Settler(
    {
      executeAsync: async (script, args, timeout) =>
        (await driver()).send('POST', '/execute/async', { script, args }, timeout),
      hasDialog: async () => (await driver()).hasDialog(),
      check,
      abortedNavigations: undefined,
      onCoverage() {},
    },
    session.settings,
  );
  return {
    async settleCrossOrigin({ timeout }) {
      settler.act();
      const error = await settler.settle({ owesFrame: true, timeout }).catch(messageOf);
      // The rest of a login's URL may hold a token.
      const url = await (await driver()).send<string>('GET', '/url').then(
        (whole) => whole.replace(/[?#].*/s, ''),
        () => '',
      );
      return { ...settler.takeFacts(), url, ...(error && { error }) };
    },
    async runElsewhere(call) {
      try {
        const answer = await runInjected(await driver(), call);
        return 'value' in answer || answer.error ? answer : { value: 'its page went away' };
      } catch (error) {
        await check(error);
        return { value: messageOf(error).split('\n')[0] };
      }
    },
  };
}
