import { AutowaitError } from '../../core/text/errors.js';
import { parseChord } from '../../core/protocol/keys.js';
import { clock, engine, ledger } from '../harness/context.js';
import { driver } from '../harness/link.js';
import { settler } from '../harness/settler.js';
import { stage } from '../harness/stage.js';
import { act, helpersWait } from './queue.js';
import { focusedIn } from './flat-tree.js';
import { focus } from './focus.js';
import { deliver, input, type Receiver } from './input.js';
import { aim, matchesOf, nameOf, type Target } from './targets.js';

/** Real, trusted input. Each call waits until its target can be used, acts, and then settles. */
export interface User {
  click(target: Target): Promise<void>;
  /** Types after the text that the field already holds. */
  type(target: Target, text: string): Promise<void>;
  /** Presses a key, such as `Enter` or `Control+a`, where the focus is. */
  press(key: string): Promise<void>;
  press(target: Target, key: string): Promise<void>;
  hover(target: Target): Promise<void>;
  /** Chooses an option by its value or its label. */
  select(target: Target, option: string | string[]): Promise<void>;
}

/** What keys do in these fields depends on the browser and its language. */
const PICKERS = /^(color|date|datetime-local|month|range|time|week)$/;

export const user: User = {
  click: (target) => perform(() => point(target, 'click', 'click')),
  hover: (target) => perform(() => point(target, 'hover over')),
  type: (target, text) =>
    perform(async () => {
      if (text === undefined)
        throw new AutowaitError('user.type() takes a target and a text: user.type("#name", "Ada").');
      const receiver = await focus(target, 'type into');
      const field = receiver.aimed as HTMLInputElement;
      if (field.type === 'file')
        throw new AutowaitError(
          'A page spec cannot choose a file. Use setValue() in a Node spec, or give the field the files of a DataTransfer.',
        );
      if (PICKERS.test(field.type)) pick(field, String(text));
      else if (text !== '') await deliver({ type: 'keys', keys: [...String(text)] }, receiver);
    }),
  press: (first: Target, second?: string) =>
    perform(async () => {
      const chord = parseChord(String(second ?? first));
      const receiver = second === undefined ? whereTheFocusIs() : await focus(first, 'press a key on');
      await deliver({ type: 'keys', ...chord }, receiver);
    }),
  select: (target, option) =>
    perform(async () =>
      choose((await aim(target, 'select from', { enabled: true })).element, [option].flat().map(String)),
    ),
};

function perform(work: () => Promise<void>): Promise<void> {
  return act(async () => {
    if (helpersWait() && !engine.idle) await settler.settle();
    ledger.act();
    await work();
    if (helpersWait()) await settler.settle({ owesFrame: true });
  });
}

async function point(target: Target, verb: string, press?: 'click'): Promise<void> {
  const { element, x, y } = await aim(target, verb, { enabled: press !== undefined, uncovered: true });
  const heirs = (): Element[] =>
    typeof target === 'string' ? matchesOf(target) : [element.ownerDocument.documentElement];
  await deliver({ type: 'pointer', x, y, press }, { element, heirs, deed: `${verb} ${nameOf(target)}` });
}

function whereTheFocusIs(): Receiver {
  const app = stage.window;
  if (!app.document.hasFocus()) app.focus();
  const element = focusedIn(app.document) ?? app.document.documentElement;
  return { element, deed: 'press a key', heirs: () => [element.ownerDocument.documentElement] };
}

function pick(field: HTMLInputElement, value: string): void {
  // React watches the field's own setter, and would take the change for one that it made.
  Reflect.set(Object.getPrototypeOf(field) as object, 'value', value, field);
  if (value && !field.value)
    throw new AutowaitError(
      `"${value}" is no value for a field of the type ${field.type}. Write it as in HTML, such as 2030-01-31.`,
    );
  announce(field);
}

function announce(field: Element): void {
  for (const type of ['input', 'change']) field.dispatchEvent(new Event(type, { bubbles: true }));
}

async function choose(element: HTMLElement, wanted: string[]): Promise<void> {
  if (element.localName !== 'select')
    throw new AutowaitError(
      `user.select() needs a <select>, and got a <${element.localName}>. Use user.click() for other menus.`,
    );
  const select = (await focus(element, 'select from')).aimed as HTMLSelectElement;
  const usable = [...select.options].filter((option) => !option.matches(':disabled') && !option.hidden);
  const chosen = wanted.map((text) => {
    const found = usable.find(({ value }) => value === text) ?? usable.find(({ label }) => label.trim() === text);
    if (found) return found;
    throw new AutowaitError(
      `The <select> has no option "${text}". It offers: ${usable.map(({ label }) => `"${label}"`).join(', ')}.`,
    );
  });
  const isDone = (): boolean => [...select.options].every((option) => option.selected === chosen.includes(option));
  if (isDone()) return;
  // An arrow key from the option beside it makes one trusted change, with no pop-up to drive.
  const at = usable.indexOf(chosen[0] as HTMLOptionElement);
  const beside = usable[at - 1] ?? usable[at + 1];
  let changed = false;
  if (beside && chosen.length === 1 && driver() && !/Mac/.test(navigator.platform)) {
    select.selectedIndex = beside.index;
    const onChange = (): void => {
      changed = true;
    };
    select.addEventListener('change', onChange, { once: true });
    await input({ type: 'keys', keys: [at > 0 ? 'ArrowDown' : 'ArrowUp'] });
    await clock.turn();
  }
  if (changed) return;
  for (const option of select.options) option.selected = chosen.includes(option);
  announce(select);
}
