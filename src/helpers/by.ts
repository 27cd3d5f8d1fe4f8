import { AutowaitError } from '../core/text/errors.js';
import { inspect, typeOf } from '../core/text/inspect.js';
import { nearest } from '../core/text/nearest.js';
import { isRegExp } from '../core/text/pattern.js';
import { ROLES } from './dom/roles.js';
import { isLocator, type Locator, nameOf, type Target } from './user/targets.js';

type Text = string | RegExp;

interface Scope {
  /** Looks only inside this target, which may be a frame. */
  within?: Target;
}

/** Targets that are looked up when they are used, and must match one element. A string must be the whole text. */
export const by = {
  /** By its ARIA role, and perhaps its accessible name. */
  role(role: string, options?: Scope & { name?: Text }): Locator {
    if (!ROLES.includes(role))
      throw new AutowaitError(
        `by.role() knows no role ${inspect(role)}. Did you mean "${nearest(String(role), ROLES)}"?`,
      );
    return locator('role', options?.name, options, role);
  },
  /** A control, by its `<label>`, `aria-label` or `aria-labelledby`. */
  label: (text: Text, options?: Scope): Locator => locator('label', text, options),
  /** The innermost element that has this text. */
  text: (text: Text, options?: Scope): Locator => locator('text', text, options),
  /** By its `data-testid`. */
  testId: (id: Text, options?: Scope): Locator => locator('testId', id, options),
};

function locator(kind: Locator['kind'], text: Text | undefined, options: Scope = {}, role?: string): Locator {
  const known = role ? ['name', 'within'] : ['within'];
  if (
    typeOf(options) !== 'Object' ||
    isLocator(options as Target) ||
    Object.keys(options).some((name) => !known.includes(name))
  )
    throw new AutowaitError(`by.${kind}() takes the options { ${known.join(', ')} }, and got ${inspect(options)}.`);
  if (typeof text !== 'string' && !isRegExp(text) && !(role && text === undefined))
    throw new AutowaitError(`by.${kind}() takes a string or a RegExp as its text, and got ${inspect(text)}.`);
  const { within } = options;
  const written = isRegExp(text) ? String(text) : JSON.stringify(text);
  const what = role ? `the ${role} ${written ?? ''}`.trim() : `the ${kind === 'testId' ? 'test id' : kind} ${written}`;
  return {
    kind,
    role,
    text: isRegExp(text) ? [text.source, text.flags.replace(/[gy]/g, '')] : text,
    within,
    description: within === undefined ? what : `${what} within ${nameOf(within)}`,
  };
}
