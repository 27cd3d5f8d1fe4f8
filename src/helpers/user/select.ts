import { chooseByScript, optionsOf } from '../dom/fields.js';
import { focus } from '../dom/focus.js';
import { defer, inPage } from '../page/page-function.js';
import { type Input, send, type Subject, subjectOf, userAction } from './action.js';
import { aim, type Target } from './targets.js';

/** Chooses an option by its value or its label. */
export function select(target: Target, option: string | string[]): Promise<void> {
  return userAction('select', (call) =>
    send(call, subjectOf(call, 'select from', target), choose, [option].flat().map(String)),
  );
}

/** An arrow key from the option beside it makes one trusted change, with no pop-up to drive. */
const choose = inPage('select', (context, { target }: Subject, wanted: string[]): Input => {
  const menu = aim(context, target, { enabled: true }).element as HTMLSelectElement;
  const { usable, chosen } = optionsOf(menu, wanted);
  focus(menu);
  if ([...menu.options].every((option) => option.selected === chosen.includes(option))) return { actions: [] };
  const at = usable.indexOf(chosen[0] as HTMLOptionElement);
  const beside = usable[at - 1] ?? usable[at + 1];
  if (!beside || chosen.length !== 1 || !context.hasRealInput || /Mac/.test(navigator.platform)) {
    chooseByScript(menu, chosen);
    return { actions: [] };
  }
  let hasChanged = false;
  const onChange = (): void => {
    hasChanged = true;
  };
  menu.selectedIndex = beside.index;
  menu.addEventListener('change', onChange, { once: true });
  const confirm = defer(async () => {
    await context.engine.clock.turn();
    if (!hasChanged) chooseByScript(menu, chosen);
  });
  return { actions: [{ type: 'keys', keys: [at > 0 ? 'ArrowDown' : 'ArrowUp'] }], confirm };
});
