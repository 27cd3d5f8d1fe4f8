import type { InputAction } from '../../core/protocol/index.js';
import { keyValue } from '../../core/protocol/keys.js';

export const BUTTONS = ['left', 'middle', 'right'];
const PAUSE = { type: 'pause', duration: 0 };

/** WebDriver's input sources, with their actions. */
export function toActions(action: InputAction): object[] {
  if (action.type === 'wheel')
    return [{ type: 'wheel', id: 'wheel', actions: [{ ...action, type: 'scroll', origin: 'viewport' }] }];
  const { hold = [] } = action;
  const [downs, ups] = [hold.map(key('keyDown')), hold.toReversed().map(key('keyUp'))];
  const keyboard = (between: object[]): object => ({
    type: 'key',
    id: 'keyboard',
    actions: [...downs, ...between, ...ups],
  });
  if (action.type === 'keys') {
    const types = { down: ['keyDown'], up: ['keyUp'], both: ['keyDown', 'keyUp'] }[action.press ?? 'both'];
    return [keyboard(action.keys.flatMap((name) => types.map((type) => key(type)(name))))];
  }
  const moves = pointerSteps(action);
  const actions = [...downs.map(() => PAUSE), ...moves];
  const mouse = { type: 'pointer', id: 'mouse', parameters: { pointerType: 'mouse' }, actions };
  return hold.length > 0 ? [keyboard(moves.map(() => PAUSE)), mouse] : [mouse];
}

export interface PointerStep {
  type: 'pointerMove' | 'pointerDown' | 'pointerUp';
  x?: number;
  y?: number;
  button?: number;
}

export function pointerSteps({ x, y, button = 0, press = 'held' }: InputAction & { type: 'pointer' }): PointerStep[] {
  const [down, up] = [{ type: 'pointerDown', button } as const, { type: 'pointerUp', button } as const];
  const move = { type: 'pointerMove', duration: 0, x, y } as const;

  return [move, ...{ click: [down, up], double: [down, up, down, up], down: [down], held: [], up: [up] }[press]];
}

function key(type: string): (name: string) => object {
  return (name) => ({ type, value: keyValue(name) });
}
