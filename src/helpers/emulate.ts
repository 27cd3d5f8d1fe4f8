import { type Emulation, MEDIA_FEATURES } from '../core/protocol/index.js';
import { AutowaitError, PageError } from '../core/text/errors.js';
import { inspect, typeOf } from '../core/text/inspect.js';
import { nearest } from '../core/text/nearest.js';
import { act, type Call } from './page/call.js';
import { inPage } from './page/page-function.js';

const CHOICES: Record<string, unknown[]> = {
  colorScheme: ['light', 'dark'],
  reducedMotion: ['reduce', 'no-preference'],
  forcedColors: ['active', 'none'],
  media: ['screen', 'print'],
  offline: [true, false],
};
const OPTIONS = [...Object.keys(CHOICES), 'timezone'];

/** Changes the app's surroundings until the file ends, and settles. `null` gives back the browser's own value. */
export function emulate(options: Omit<Emulation, 'userAgent'>): Promise<void> {
  return act('emulate()', async (call) => {
    await applyEmulation(call, toEmulation(options));
    if (call.waits) await call.settle({ owesFrame: true });
  });
}

/** Ends once the page can see the changes, which may be after the browser has answered. */
export async function applyEmulation(call: Call, changes: Emulation): Promise<void> {
  await call.page.emulate(changes);
  await call.retry('emulate', (page) => page.run(requireEmulation, changes));
}

export function toEmulation(options: unknown): Emulation {
  if (typeOf(options) !== 'Object')
    throw new AutowaitError(`emulate() takes options such as { colorScheme: 'dark' }, and got ${inspect(options)}.`);
  const given = Object.entries(options as object).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [name, checked(name, value)]));
}

function checked(name: string, value: unknown): unknown {
  if (!OPTIONS.includes(name))
    throw new AutowaitError(`emulate() has no option "${name}". Did you mean "${nearest(name, OPTIONS)}"?`);
  const choices = CHOICES[name];
  if (value === null || choices?.includes(value)) return value;
  if (!choices) return timeZoneOf(value);
  const listed = choices.map((choice) => inspect(choice)).join(', ');
  throw new AutowaitError(`emulate() takes ${listed} or null for "${name}", and got ${inspect(value)}.`);
}

function timeZoneOf(name: unknown): string {
  try {
    // Some browsers take an offset, and others do not.
    if (typeof name === 'string' && /^[a-z]/i.test(name))
      return new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone;
  } catch {
    // The error below says more.
  }
  const like = nearest(String(name), Intl.supportedValuesOf('timeZone'));
  throw new AutowaitError(`emulate() knows no time zone ${inspect(name)}. Give an IANA name, such as "${like}".`);
}

const requireEmulation = inPage('requireEmulation', async ({ engine, window: app }, changes: Emulation) => {
  // Media queries tell their listeners as a frame is rendered.
  await engine.clock.frame();
  const { Intl: intl, navigator } = app as typeof window;
  const zone = (timeZone?: string): string => new intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
  const holds = (name: string, value: string | boolean): boolean => {
    if (name === 'offline') return !value || !navigator.onLine;
    if (name === 'timezone') return zone() === zone(String(value));
    if (name === 'userAgent') return navigator.userAgent === value;
    const feature = MEDIA_FEATURES[name as keyof typeof MEDIA_FEATURES];
    const query = feature ? `(${feature}: ${value})` : String(value);
    // A spec may have put a stub in its place.
    return !String(app.matchMedia).includes('[native code]') || app.matchMedia(query).matches;
  };
  const lacking = Object.entries(changes).find(([name, value]) => value !== null && !holds(name, value));
  if (lacking) throw new PageError('not-ready', `the page does not see ${lacking[0]} as ${inspect(lacking[1])}`);
});
