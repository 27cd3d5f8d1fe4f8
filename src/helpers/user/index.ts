import { AutowaitError } from '../../core/text/errors.js';
import { parseChord, parseModifiers } from '../../core/protocol/keys.js';
import { inspect } from '../../core/text/inspect.js';
import { engine, ledger } from '../../web/harness/context.js';
import { settler } from '../../web/harness/settler.js';
import { container } from '../../web/harness/container.js';
import { CameBack, elsewhere } from '../../web/helpers/elsewhere.js';
import type { Hands, Press } from '../../web/helpers/hands.js';
import { near } from '../../web/helpers/page.js';
import { act, helpersWait } from '../../web/helpers/queue.js';
import { nameOf, type Target } from './targets.js';

export interface ClickOptions {
  button?: 'left' | 'middle' | 'right';
  /** Keys that are held down meanwhile. */
  modifiers?: Array<'Alt' | 'Control' | 'Meta' | 'Shift'>;
}

/** Real, trusted input. Each call waits until its target can be used, acts, and then settles. */
export interface User {
  click(target: Target, options?: ClickOptions): Promise<void>;
  dblclick(target: Target, options?: ClickOptions): Promise<void>;
  hover(target: Target): Promise<void>;
  /** Types after the text that the field already holds. */
  type(target: Target, text: string): Promise<void>;
  /** Replaces the text of a field or an editable element. */
  fill(target: Target, text: string): Promise<void>;
  /** Presses a key, such as `Enter` or `Control+a`, where the focus is. */
  press(key: string): Promise<void>;
  press(target: Target, key: string): Promise<void>;
  /** Chooses an option by its value or its label. */
  select(target: Target, option: string | string[]): Promise<void>;
  /** Clicks a checkbox, a radio button or a switch, if its state differs. */
  check(target: Target, on?: boolean): Promise<void>;
  drag(target: Target, onto: Target): Promise<void>;
  /** Paths start from the project's folder. The input may be hidden. */
  upload(target: Target, ...paths: string[]): Promise<void>;
}

const BUTTONS = ['left', 'middle', 'right'];

export const user: User = {
  click: (target, options) => perform([target], (hands) => hands.point(target, 'click', pressOf('click', options))),
  dblclick: (target, options) =>
    perform([target], (hands) => hands.point(target, 'double-click', pressOf('double', options))),
  hover: (target) => perform([target], (hands) => hands.point(target, 'hover over', {})),
  type: (target, text) => perform([target], (hands) => hands.write(target, 'type into', textOf('type', text), false)),
  fill: (target, text) => perform([target], (hands) => hands.write(target, 'fill', textOf('fill', text), true)),
  press(first: Target, second?: string) {
    const targets = second === undefined ? [] : [first];
    return perform(targets, (hands) => hands.press(targets[0], parseChord(String(second ?? first))));
  },
  select: (target, option) => perform([target], (hands) => hands.select(target, [option].flat().map(String))),
  check: (target, on = true) =>
    act(async () => {
      if (typeof on !== 'boolean') throw new AutowaitError(`user.check() takes true or false, and not ${inspect(on)}.`);
      const verb = on ? 'check' : 'uncheck';
      const hasTaken = await useHands([target], (hands) => hands.check(target, verb, on));
      if (helpersWait() && hasTaken?.() === false)
        throw new AutowaitError(
          `Could not ${verb} ${nameOf(target)}: the click has left it as it was. If that is right, use user.click().`,
        );
    }),
  drag: (target, onto) => perform([target, onto], (hands) => hands.drag(target, onto)),
  upload: (target, ...paths) => perform([target], (hands) => hands.upload(target, pathsOf(paths))),
};

function perform(targets: Target[], work: (hands: Hands<Target>) => Promise<void>): Promise<void> {
  return act(() => useHands(targets, work));
}

async function useHands<T>(targets: Target[], work: (hands: Hands<Target>) => Promise<T>): Promise<T> {
  if (helpersWait() && !engine.idle) await settler.settle();
  ledger.act();
  const isCrossOrigin = container.isCrossOrigin && targets.every((target) => typeof target === 'string');
  let result: T;
  try {
    result = await work(isCrossOrigin ? elsewhere : near);
  } catch (error) {
    if (!(error instanceof CameBack)) throw error;
    await settler.settle();
    return useHands(targets, work);
  }
  if (helpersWait()) await settler.settle({ owesFrame: true });
  return result;
}

function pressOf(press: 'click' | 'double', options: ClickOptions | undefined): Press {
  // A callback of forEach() gets an index here, and a hook's function gets `done`.
  const { button = 'left', modifiers = [], ...rest } = typeof options === 'object' ? { ...options } : {};
  const [unknown] = Object.keys(rest);
  if (unknown) throw new AutowaitError(`A click has no option "${unknown}". It takes "button" and "modifiers".`);
  if (!BUTTONS.includes(button))
    throw new AutowaitError(`There is no button ${inspect(button)}. Use "left", "middle" or "right".`);
  return { press, button: BUTTONS.indexOf(button), hold: parseModifiers([modifiers].flat()) };
}

function textOf(name: string, text: unknown): string {
  if (text !== undefined) return String(text);
  throw new AutowaitError(
    `user.${name}() takes a target and a text, and the text is undefined: user.${name}("#name", "Ada").`,
  );
}

function pathsOf(given: unknown[]): string[] {
  const paths = given.flat();
  if (paths.length > 0 && paths.every((path) => typeof path === 'string')) return paths;
  throw new AutowaitError(
    'user.upload() takes a target and the path of each file: user.upload("#photo", "test/me.png").',
  );
}
