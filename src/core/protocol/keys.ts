import { AutowaitError } from '../text/errors.js';
import { nearest } from '../text/nearest.js';

/** WebDriver's code points for the keys that type no character. */
const CODES: Record<string, number> = {
  Backspace: 0xe003,
  Tab: 0xe004,
  Enter: 0xe006,
  Shift: 0xe008,
  Control: 0xe009,
  Alt: 0xe00a,
  Escape: 0xe00c,
  Space: 0x20,
  PageUp: 0xe00e,
  PageDown: 0xe00f,
  End: 0xe010,
  Home: 0xe011,
  ArrowLeft: 0xe012,
  ArrowUp: 0xe013,
  ArrowRight: 0xe014,
  ArrowDown: 0xe015,
  Insert: 0xe016,
  Delete: 0xe017,
  Meta: 0xe03d,
  ...Object.fromEntries(Array.from({ length: 12 }, (_, index) => [`F${index + 1}`, 0xe031 + index])),
};
const ALIASES: Record<string, string> = {
  ctrl: 'Control',
  cmd: 'Meta',
  command: 'Meta',
  esc: 'Escape',
  return: 'Enter',
};

/** Reads a key or a combination, such as `Control+a`. */
export function parseChord(chord: string): { keys: string[]; hold: string[] } {
  const hold = chord.split(/(?<=[^+])\+(?=.)/s).map((key) => {
    if ([...key].length === 1) return key;
    const names = Object.keys(CODES);
    const name = ALIASES[key.toLowerCase()] ?? names.find((known) => known.toLowerCase() === key.toLowerCase());
    if (name) return name;
    throw new AutowaitError(
      `There is no key "${key}". Did you mean "${nearest(key, names)}"? To enter text, use user.type().`,
    );
  });
  return { keys: hold.splice(-1), hold };
}

export function parseModifiers(names: unknown[]): string[] {
  const known = ['Alt', 'Control', 'Meta', 'Shift'];
  return names.map((given) => {
    const name = String(given).toLowerCase();
    const modifier = ALIASES[name] ?? known.find((one) => one.toLowerCase() === name) ?? '';
    if (known.includes(modifier)) return modifier;
    throw new AutowaitError(`There is no modifier "${String(given)}". Use ${known.join(', ')}.`);
  });
}

/** A key as WebDriver spells it. */
export function keyValue(key: string): string {
  const code = CODES[{ '\n': 'Enter', '\t': 'Tab' }[key] ?? key];
  return code ? String.fromCodePoint(code) : key;
}
