import { AutowaitError } from '../../core/text/errors.js';
import { fromBase64 } from '../../core/text/base64.js';
import { clock } from '../harness/context.js';
import { driver, node } from '../harness/channel.js';
import { container } from '../harness/container.js';
import {
  announce,
  beginFilling,
  beginTyping,
  chooseByScript,
  fileInputOf,
  optionsOf,
  toggleOf,
} from '../../helpers/dom/fields.js';
import { focusedIn } from '../../helpers/dom/flat-tree.js';
import { type Focus, focus } from '../../helpers/dom/focus.js';
import { handOver } from '../../helpers/dom/handover.js';
import { drag } from '../../helpers/user/drag.js';
import type { Chord, Hands } from './hands.js';
import { deliver, held, input } from '../../helpers/user/delivery.js';
import { aim, matchesOf, nameOf, type Target } from '../../helpers/user/targets.js';

/** Acts on a page that the specs can read. */
export const near: Hands<Target> = {
  async point(target, verb, press) {
    const { element, x, y } = await aim(target, verb, { enabled: press.press !== undefined, uncovered: true });
    const replacements = (): Element[] =>
      typeof target === 'string' ? matchesOf(target) : [element.ownerDocument.documentElement];
    await deliver({ type: 'pointer', x, y, ...press }, { element, replacements, action: `${verb} ${nameOf(target)}` });
  },

  async write(target, verb, text, replaces) {
    const action = `${verb} ${nameOf(target)}`;
    const { element } = await aim(target, verb, { enabled: true });
    const typing = (replaces ? beginFilling : beginTyping)(element, text, action);
    // An editor learns of the selection from an event.
    if (replaces && typing.aimed.isContentEditable) await clock.frame();
    if (typing.keys.length > 0) await send({ keys: typing.keys }, typing, action);
  },

  async press(target, chord) {
    if (target === undefined) return send(chord, whereTheFocusIs(), 'press a key');
    const action = `press a key on ${nameOf(target)}`;
    return send(chord, focus((await aim(target, 'press a key on', { enabled: true })).element, action), action);
  },

  async select(target, options) {
    const select = (await aim(target, 'select from', { enabled: true })).element as HTMLSelectElement;
    const { usable, chosen } = optionsOf(select, options);
    focus(select, `select from ${nameOf(target)}`);
    if ([...select.options].every((option) => option.selected === chosen.includes(option))) return;
    if (!(await chooseByKey(select, usable, chosen))) chooseByScript(select, chosen);
  },

  async check(target, verb, on) {
    const action = `${verb} ${nameOf(target)}`;
    const { element } = await aim(target, verb, { hidden: true });
    const toggle = toggleOf(element, on, action);
    if (!toggle) return undefined;
    await near.point(toggle === element ? target : toggle, verb, { press: 'click' });
    // The app may have taken it away, as it does a todo that is done.
    return () => !element.isConnected || !element.ownerDocument.defaultView || !toggleOf(element, on, action);
  },

  drag,

  async upload(target, paths) {
    const { element } = await aim(target, 'upload to', { hidden: true, enabled: true });
    const field = fileInputOf(element, paths.length, `upload to ${nameOf(target)}`);
    if (!node)
      throw new AutowaitError('user.upload() reads files through Node. Run this page with mocha --require autowait.');
    if (!driver()) return uploadByScript(field, paths);
    // WebDriver would add to the files that are there.
    field.value = '';
    handOver(field);
    await held(node.call('upload', paths));
  },
};

async function send(chord: Chord, { element, needsEnd }: Omit<Focus, 'aimed'>, action: string): Promise<void> {
  if (needsEnd) await input({ type: 'keys', keys: ['End'] });
  await deliver(
    { type: 'keys', ...chord },
    { element, action, replacements: () => [element.ownerDocument.documentElement] },
  );
}

function whereTheFocusIs(): Omit<Focus, 'aimed'> {
  const app = container.lacksApp ? window : container.window;
  if (!app.document.hasFocus()) app.focus();
  return { element: focusedIn(app.document) ?? app.document.documentElement, needsEnd: false };
}

/** An arrow key from the option beside it makes one trusted change, with no pop-up to drive. Tells whether it did. */
async function chooseByKey(
  select: HTMLSelectElement,
  usable: HTMLOptionElement[],
  chosen: HTMLOptionElement[],
): Promise<boolean> {
  const at = usable.indexOf(chosen[0] as HTMLOptionElement);
  const beside = usable[at - 1] ?? usable[at + 1];
  if (!beside || chosen.length !== 1 || !driver() || /Mac/.test(navigator.platform)) return false;
  let hasChanged = false;
  const onChange = (): void => {
    hasChanged = true;
  };
  select.selectedIndex = beside.index;
  select.addEventListener('change', onChange, { once: true });
  await input({ type: 'keys', keys: [at > 0 ? 'ArrowDown' : 'ArrowUp'] });
  await clock.turn();
  return hasChanged;
}

async function uploadByScript(field: HTMLInputElement, paths: string[]): Promise<void> {
  const view = field.ownerDocument.defaultView as typeof window;
  const transfer = new view.DataTransfer();
  for (const { name, type, base64 } of (await node?.call('readFiles', paths)) ?? [])
    transfer.items.add(new view.File([fromBase64(base64)], name, { type }));
  field.files = transfer.files;
  announce(field);
}
