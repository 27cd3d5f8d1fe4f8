/** Answers `@web/test-runner-commands`. As there, a command ends without waiting for what it sets off. */
import type { InputAction, Viewport } from '../../core/protocol/index.js';
import { parseChord } from '../../core/protocol/keys.js';
import { AutowaitError } from '../../core/text/errors.js';
import { inspect } from '../../core/text/inspect.js';
import { applyEmulation, toEmulation } from '../../helpers/emulate.js';
import { chooseByScript, optionsOf } from '../../helpers/dom/fields.js';
import { act, type Call } from '../../helpers/page/call.js';
import { clock } from '../harness/context.js';

interface Keys {
  type?: string;
  press?: string;
  down?: string;
  up?: string;
}

interface Mouse {
  type: 'move' | 'click' | 'down' | 'up';
  position?: [number, number];
  button?: string;
}

const BUTTONS = ['left', 'middle', 'right'];

let pointer = { x: 0, y: 0 };
/** For each key and button that is down, the input that lets it go. */
const held = new Map<string, InputAction>();

const COMMANDS: Record<string, (call: Call, payload: never) => Promise<void>> = {
  'emulate-media': (call, options: object) => applyEmulation(call, toEmulation(options)),
  'set-user-agent': (call, userAgent: string) => applyEmulation(call, { userAgent }),
  async 'set-viewport'(call, { width, height }: Viewport) {
    await call.page.resize({ width, height });
    await clock.frame();
  },
  'send-keys': (call, keys: Keys) => call.page.input([keyAction(keys)]),
  'send-mouse': (call, mouse: Mouse) => call.page.input([mouseAction(mouse)]),
  'reset-mouse': (call) => call.page.input([...takeHeld('pointer'), mouseAction({ type: 'move', position: [0, 0] })]),
  async 'select-option'(_call, { selector, value }: { selector: string; value: string | string[] }) {
    const menu = document.querySelector<HTMLSelectElement>(selector);
    if (!menu) throw new AutowaitError(`selectOption() found no element that matches ${selector}.`);
    chooseByScript(menu, optionsOf(menu, [value].flat()).chosen);
  },
};

export async function answerCommand({ command, payload }: { command: string; payload: unknown }): Promise<object> {
  const run = Object.hasOwn(COMMANDS, command) ? COMMANDS[command] : undefined;
  if (!run)
    throw new AutowaitError(
      `autowait lacks Web Test Runner's command "${command}". It has ${Object.keys(COMMANDS).join(', ')}. For work in Node, use task().`,
    );
  await act(command, (call) => run(call, payload as never));
  return { executed: true };
}

/** The input that lets go of what is down. */
export function takeHeld(type?: InputAction['type']): InputAction[] {
  const taken = [...held].filter(([, action]) => !type || action.type === type);
  for (const [name] of taken) held.delete(name);
  return taken.map(([, action]) => (action.type === 'pointer' ? { ...action, ...pointer } : action));
}

function keyAction(given: Keys): InputAction {
  const [[kind, text] = [], ...more] = Object.entries({ ...given });
  if (more.length > 0 || typeof text !== 'string' || !/^(type|press|down|up)$/.test(kind ?? ''))
    throw new AutowaitError(`sendKeys() takes one of type, press, down and up, with text, and got ${inspect(given)}.`);
  if (kind === 'type') return { type: 'keys', keys: [...text] };
  // Its launchers also take a key's code.
  const named = text
    .replace(/\b(?:Key|Digit|Numpad)(\w|Enter)\b/g, (_, key: string) => (key.length > 1 ? key : key.toLowerCase()))
    .replace(/\b(Shift|Control|Alt|Meta)(Left|Right)\b/g, '$1');
  const action = { type: 'keys', ...parseChord(named) } as const;
  if (kind === 'down') held.set(named, { ...action, press: 'up' });
  if (kind === 'up') held.delete(named);
  return kind === 'down' || kind === 'up' ? { ...action, press: kind } : action;
}

function mouseAction(given: Mouse): InputAction {
  const { type, position, button: name = 'left' } = { ...given };
  const button = BUTTONS.indexOf(name);
  const moves = type === 'move' || type === 'click';
  if (button === -1 || (moves ? !position?.every(Number.isInteger) : type !== 'down' && type !== 'up'))
    throw new AutowaitError(
      `sendMouse() takes "move" or "click" with a position in whole pixels, or "down" or "up", and got ${inspect(given)}.`,
    );
  if (moves && position) pointer = { x: position[0], y: position[1] };
  if (type === 'move') return { type: 'pointer', ...pointer };
  if (type === 'down') held.set(`${name} button`, { type: 'pointer', ...pointer, button, press: 'up' });
  else held.delete(`${name} button`);
  return { type: 'pointer', ...pointer, button, press: type };
}
