/** Changes what a page is told about its surroundings. WebDriver has no command for that, so each browser has its own way. */
import { type Emulation, MEDIA_FEATURES, OWN_PATH } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';
import { failureOf, type Undo } from './driver.js';
import type { WebDriver } from './webdriver.js';

/** Gives the browser `changes`. `all` also holds what was set before. */
type Apply = (changes: Emulation, all: Emulation) => Promise<void>;
/** Gives nothing for a command that the browser lacks. */
type Devtools = (command: string, parameters?: object) => Promise<unknown>;

/** Keeps what a driver emulates, since no browser tells. */
export class Emulator {
  current: Emulation = {};

  constructor(private readonly apply: Apply) {}

  async change(changes: Emulation): Promise<Undo> {
    const before = Object.fromEntries(
      Object.keys(changes)
        .toReversed()
        .map((name) => [name, Reflect.get(this.current, name) ?? null]),
    );
    await this.#set(changes);
    return () => this.#set(before);
  }

  async reset(): Promise<void> {
    await this.#set(Object.fromEntries(Object.keys(this.current).map((name) => [name, null])));
  }

  /** For a window that has opened since. */
  async repeat(): Promise<void> {
    if (Object.keys(this.current).length > 0) await this.apply(this.current, this.current);
  }

  /** One at a time, so that a refusal leaves `current` true. */
  async #set(changes: Emulation): Promise<void> {
    for (const [name, value] of Object.entries(changes)) {
      if ((value || null) === (Reflect.get(this.current, name) ?? null)) continue;
      const all = Object.fromEntries(Object.entries({ ...this.current, [name]: value }).filter(([, one]) => one));
      await this.apply({ [name]: value }, all);
      this.current = all;
    }
  }
}

export function cannotEmulate(who: string, changes: Emulation, advice: string): Error {
  return new AutowaitError(`${who} cannot emulate "${Object.keys(changes).join('", "')}". ${advice}`);
}

const UNTHROTTLED = { latency: 0, downloadThroughput: -1, uploadThroughput: -1 };

export async function emulateInChromium(devtools: Devtools, changes: Emulation, all: Emulation): Promise<void> {
  const send = async (command: string, parameters: object): Promise<void> => {
    if ((await devtools(command, parameters)) === undefined)
      throw cannotEmulate('This browser', changes, `It needs ${command}. Use a newer Chrome, with no grid in between.`);
  };
  const { timezone, offline, userAgent, ...media } = changes;
  if (Object.keys(media).length > 0) {
    const features = Object.entries(MEDIA_FEATURES).map(([key, name]) => ({
      name,
      value: Reflect.get(all, key) ?? '',
    }));
    await send('Emulation.setEmulatedMedia', { media: all.media ?? '', features });
  }
  if (timezone !== undefined) await send('Emulation.setTimezoneOverride', { timezoneId: timezone ?? '' });
  if (userAgent !== undefined) await send('Emulation.setUserAgentOverride', { userAgent: userAgent ?? '' });
  if (offline === undefined) return;
  // By rule, because the tests' own connection to Mocha must stay.
  const rules = [
    { ...UNTHROTTLED, urlPattern: `*://*:*${OWN_PATH}*`, offline: false },
    { ...UNTHROTTLED, urlPattern: '', offline: true },
  ];
  await send('Network.enable', {});
  await send('Network.emulateNetworkConditionsByRule', {
    emulateOfflineServiceWorker: Boolean(offline),
    matchedNetworkConditions: offline ? rules : [],
  });
  await send('Network.overrideNetworkState', { ...UNTHROTTLED, offline: Boolean(offline) });
}

/** Our bridge's command that runs `EMULATE_FIREFOX`. */
export const EMULATE_ROUTE = '/autowait/emulate';
/** Runs in Firefox's own interface. Tells whether this version has the means. */
export const EMULATE_FIREFOX = `
  const fields = {
    colorScheme: ['prefersColorSchemeOverride', 'none'],
    reducedMotion: ['prefersReducedMotionOverride', 'none'],
    forcedColors: ['forcedColorsOverride', 'none'],
    media: ['mediumOverride', ''],
    timezone: ['timezoneOverride', ''],
    offline: ['forceOffline', false],
    userAgent: ['customUserAgent', ''],
  };
  const tabs = [...Services.wm.getEnumerator('navigator:browser')].flatMap(({ gBrowser }) => gBrowser.browsers);
  for (const [name, value] of Object.entries(arguments[0])) {
    const [field, unset] = fields[name];
    if (field in tabs[0].browsingContext) for (const tab of tabs) tab.browsingContext[field] = value ?? unset;
    else if (name !== 'reducedMotion') return false;
    else if (value) Services.prefs.setIntPref('ui.prefersReducedMotion', Number(value === 'reduce'));
    else Services.prefs.clearUserPref('ui.prefersReducedMotion');
  }
  return true;`;

export async function emulateInFirefox(
  session: Pick<WebDriver, 'send'>,
  hasBridge: boolean,
  changes: Emulation,
): Promise<void> {
  const isDone = await (hasBridge
    ? session.send('POST', EMULATE_ROUTE, changes)
    : throughGeckodriver(session, changes));
  if (!isDone) throw cannotEmulate('This version of Firefox', changes, 'Use a newer one, or Chrome.');
}

async function throughGeckodriver(session: Pick<WebDriver, 'send'>, changes: Emulation): Promise<unknown> {
  await session.send('POST', '/moz/context', { context: 'chrome' }).catch((error: unknown) => {
    if (failureOf(error) !== 'unsupported' && !/system access/i.test(String(error))) throw error;
    throw cannotEmulate('Firefox under this driver', changes, 'Start geckodriver with --allow-system-access.');
  });
  try {
    return await session.send('POST', '/execute/sync', { script: EMULATE_FIREFOX, args: [changes] });
  } finally {
    await session.send('POST', '/moz/context', { context: 'content' });
  }
}
