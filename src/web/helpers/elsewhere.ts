import type { Injected } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';
import { driver } from '../harness/channel.js';
import { container } from '../harness/container.js';
import { carry, dragsNatively } from '../../helpers/user/drag.js';
import type { Hands } from './hands.js';
import { held, input } from '../../helpers/user/delivery.js';
import { untilReached } from '../../helpers/user/targets.js';

/** The other site has sent the app back meanwhile, so the target may be in the app. */
export class CameBack extends AutowaitError {}

type Answer<Name extends keyof Injected> = Exclude<Awaited<ReturnType<Injected[Name]>>, string>;

/** Has WebDriver run one of our functions in the other site's page, until that finds its target. */
function ask<Name extends keyof Injected>(
  action: string,
  name: Name,
  ...args: Parameters<Injected[Name]>
): Promise<Answer<Name>> {
  return untilReached(async () => {
    if (!container.isCrossOrigin) throw new CameBack(`Could not ${action}: the app has come back meanwhile.`);
    const answer = await driver()?.call('runElsewhere', { name, args });
    if (answer?.error) throw new AutowaitError(answer.error);
    return answer?.value as Answer<Name> | string;
  }, `${action} at ${container.foreignUrl}`);
}

async function send(keys: string[], needsEnd: boolean, hold: string[] = []): Promise<void> {
  if (needsEnd) await input({ type: 'keys', keys: ['End'] });
  if (keys.length > 0) await input({ type: 'keys', keys, hold });
}

/** Acts on another site's page in the app's own window, which only WebDriver can reach. */
export const elsewhere: Hands<string> = {
  async point(selector, verb, press) {
    const point = await ask(`${verb} ${selector}`, 'point', selector, { enabled: press.press !== undefined });
    await input({ type: 'pointer', ...point, ...press });
  },
  async write(selector, verb, text, replaces) {
    const action = `${verb} ${selector}`;
    const { keys, needsEnd } = await ask(action, 'write', selector, text, replaces, action);
    await send(keys, needsEnd);
  },
  async press(selector, { keys, hold }) {
    const action = `press a key on ${selector}`;
    await send(keys, selector !== undefined && (await ask(action, 'focus', selector, action)).needsEnd, hold);
  },
  async select(selector, options) {
    await ask(`select from ${selector}`, 'select', selector, options);
  },
  async check(selector, verb, on) {
    const action = `${verb} ${selector}`;
    const { point } = await ask(action, 'check', selector, on, action);
    if (point) await input({ type: 'pointer', ...point, press: 'click' });
    return undefined;
  },
  async drag(selector, onto) {
    if (!dragsNatively() && (await ask(`drag ${selector} onto ${onto}`, 'drop', selector, onto))) return;
    const from = await ask(`drag ${selector}`, 'point', selector, {});
    await input({ type: 'pointer', ...from, press: 'drag' });
    await carry(from, () => ask(`drag onto ${onto}`, 'point', onto, { mayBeUnder: true }));
  },
  async upload(selector, paths) {
    const action = `upload to ${selector}`;
    await ask(action, 'upload', selector, paths.length, action);
    await held(driver()?.call('upload', paths) as Promise<void>);
  },
};

/** Gives nothing if the app has come back. */
export function textElsewhere(selector: string): Promise<string | undefined> {
  return ask(`read ${selector}`, 'text', selector).then(
    ({ text }) => text,
    (error: unknown) => (error instanceof CameBack ? undefined : Promise.reject(error)),
  );
}
