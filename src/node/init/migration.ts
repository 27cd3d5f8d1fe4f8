import type { BrowserName, Config } from '../settings/types.js';

/** Another runner's config, which has no types that we could rely on. */
// oxlint-disable-next-line typescript/no-explicit-any
export type Foreign = Record<string, any>;

/** What another runner's config comes to. */
export interface Migration {
  settings: Config;
  /** For `.mocharc.json`. */
  mocha: Foreign;
  /** Further files to write, by their paths. */
  files: Record<string, string>;
  /** What was not carried over, each with what to do about it. */
  left: string[];
}

const MOCHA_OPTIONS = ['ui', 'timeout', 'slow', 'retries', 'bail', 'grep', 'invert', 'checkLeaks', 'forbidOnly'];

export function carryMochaOptions({ mocha, left }: Migration, where: string, options: Foreign = {}): void {
  for (const [name, value] of Object.entries(options))
    if (MOCHA_OPTIONS.includes(name)) mocha[name] = value instanceof RegExp ? String(value) : value;
    else if (name !== 'reporter') left.push(`${where}.${name}: look for it among Mocha's flags.`);
}

export function carryBrowsers({ settings, left }: Migration, names: string[]): void {
  const known: Array<[RegExp, BrowserName]> = [
    [/chrom/i, 'chrome'],
    [/firefox/i, 'firefox'],
    [/webkit/i, 'webkit'],
    [/safari/i, 'safari'],
    [/edge/i, 'edge'],
  ];
  const browsers = new Set<BrowserName>();
  for (const name of names) {
    const [, browser] = known.find(([pattern]) => pattern.test(name)) ?? [];
    if (browser) browsers.add(browser);
    else left.push(`The browser ${name}: choose another with the "browser" setting.`);
  }
  if ([...browsers].some((name) => name !== 'chrome')) settings.browser = [...browsers];
}

/** Lists the keys that are neither carried over nor without meaning here. */
export function listRest({ left }: Migration, config: Foreign, handled: RegExp, advice: Record<string, string>): void {
  for (const [name, value] of Object.entries(config))
    if (!handled.test(name) && value !== undefined && !(Array.isArray(value) && value.length === 0))
      left.push(`${name}: ${advice[name] ?? 'autowait has no such setting.'}`);
}
