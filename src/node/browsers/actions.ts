import type { InputAction } from '../../core/protocol/index.js';
import { keyValue } from '../../core/protocol/keys.js';

/** One of WebDriver's input sources, with its actions. */
export function toActions(action: InputAction): object {
  if (action.type === 'keys') {
    const { keys, hold = [], press } = action;
    const key =
      (type: string) =>
      (name: string): object => ({ type, value: keyValue(name) });
    const types = { down: ['keyDown'], up: ['keyUp'], both: ['keyDown', 'keyUp'] }[press ?? 'both'];
    const strokes = keys.flatMap((name) => types.map((type) => key(type)(name)));
    return {
      type: 'key',
      id: 'keyboard',
      actions: [...hold.map(key('keyDown')), ...strokes, ...hold.toReversed().map(key('keyUp'))],
    };
  }
  const { x, y, button = 0, press } = action;
  const [down, up] = ['pointerDown', 'pointerUp'].map((type) => ({ type, button }));
  const presses = press ? { click: [down, up], double: [down, up, down, up], down: [down], up: [up] }[press] : [];
  return {
    type: 'pointer',
    id: 'mouse',
    parameters: { pointerType: 'mouse' },
    actions: [{ type: 'pointerMove', duration: 0, x, y }, ...presses],
  };
}
