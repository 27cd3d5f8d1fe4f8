import { dirname, relative, resolve } from 'node:path';
import { inspect } from 'node:util';
import { DEFAULT_LIMITS } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';
import { nearest } from '../../core/text/nearest.js';
import { bundle } from './bundle.js';
import type { ConfigFile } from './config-file.js';
import { readOrder } from './replay.js';
import { rules } from './rules.js';
import type { Settings } from './types.js';
import * as is from './values.js';

const SCHEMA: { [Name in keyof Settings]: [parse: is.Parser<Settings[Name]>, fallback: Settings[Name]] } = {
  app: [is.app, undefined],
  startPage: [is.text, ''],
  spaFallback: [is.flag, false],
  start: [is.text, undefined],
  startTimeout: [is.deadline, 60_000],
  keepStorage: [is.flag, false],
  isolate: [is.isolation, false],
  unframe: [is.flag, false],
  cookies: [is.cookies, []],
  headers: [is.headers, {}],
  pageSpecs: [is.globs, []],
  nodeSpecs: [is.globs, []],
  bundle: [bundle, {}],
  runnerUrl: [is.text, undefined],
  tasks: [is.functions, {}],
  wait: [is.flag, true],
  timeout: [is.deadline, DEFAULT_LIMITS.timeout],
  timerLimit: [is.milliseconds, DEFAULT_LIMITS.timerLimit],
  intervalLimit: [is.milliseconds, DEFAULT_LIMITS.intervalLimit],
  loopLimit: [is.milliseconds, DEFAULT_LIMITS.loopLimit],
  animationLimit: [is.milliseconds, DEFAULT_LIMITS.animationLimit],
  replyLimit: [is.milliseconds, DEFAULT_LIMITS.replyLimit],
  replyGap: [is.milliseconds, DEFAULT_LIMITS.replyGap],
  ignore: [rules, []],
  waitFor: [rules, []],
  secondLook: [is.flagOrStrict, true],
  fastForward: [is.flag, true],
  browser: [is.browsers, ['chrome']],
  headed: [is.flag, false],
  viewport: [is.viewport, { width: 1280, height: 720 }],
  userAgent: [is.text, undefined],
  binary: [is.program, undefined],
  driver: [is.program, undefined],
  capabilities: [is.record, {}],
  remote: [is.url, undefined],
  listen: [is.address, { host: '127.0.0.1', port: 0 }],
  hostUrl: [is.url, undefined],
  shard: [is.shard, undefined],
  shuffle: [is.seed, undefined],
  output: [is.path, resolve('autowait-results')],
  failureScreenshots: [is.flag, true],
  failOnAppError: [is.flag, false],
  audit: [is.flag, true],
  timeline: [is.flagOrPath, false],
  jitter: [is.seed, undefined],
  jitterMax: [is.milliseconds, 300],
  huntBudget: [is.deadline, 300_000],
  replay: [readOrder, undefined],
  coverage: [is.flagOrPath, false],
  coverageExclude: [is.list, []],
};

const SETTING_NAMES = Object.keys(SCHEMA) as Array<keyof Settings>;

interface Source {
  entries: Array<[name: string, value: unknown]>;
  folder: string;
  /** How a name is written there. */
  spell(name: string): string;
  where: string;
}

const squash = (name: string): string => name.replace(/[-_]/g, '').toLowerCase();
const words = (name: string, between: string): string => name.replace(/(?<=[a-z])(?=[A-Z])/g, between);

/** Flags come first, then the environment, then the config file. */
export function readSettings(flags: Record<string, unknown>, env: NodeJS.ProcessEnv, config?: ConfigFile): Settings {
  const prefixed = (from: Record<string, unknown>, prefix: RegExp): Source['entries'] =>
    Object.entries(from).flatMap(([key, value]) => (prefix.test(key) ? [[key.replace(prefix, ''), value]] : []));
  const sources: Source[] = [
    {
      entries: Object.entries(config?.values ?? {}),
      folder: dirname(config?.path ?? '.'),
      spell: (name) => `"${name}"`,
      where: ` in ${relative('.', config?.path ?? '.')}`,
    },
    {
      entries: prefixed(env, /^AUTOWAIT_/).filter(([, value]) => value !== ''),
      folder: '.',
      spell: (name) => `AUTOWAIT_${words(name, '_').toUpperCase()}`,
      where: '',
    },
    {
      entries: prefixed(flags, /^autowait(-|(?=[A-Z]))/),
      folder: '.',
      spell: (name) => `--autowait-${words(name, '-').toLowerCase()}`,
      where: '',
    },
  ];
  const settings: Record<string, unknown> = Object.fromEntries(SETTING_NAMES.map((name) => [name, SCHEMA[name][1]]));
  for (const source of sources) {
    for (const [written, value] of source.entries) {
      const name = SETTING_NAMES.find((known) => squash(known) === squash(written));
      if (!name) throw unknownName(written, source);
      if (value !== undefined && value !== null) settings[name] = parse(name, value, source);
    }
  }
  return reconcile(settings as unknown as Settings);
}

/** `autowait hunt` sets this for the Mocha that it starts. */
export const HUNT_VARIABLE = '_AUTOWAIT_HUNT';
/** A hunt chooses the order itself, and its many runs are not for the reports. */
const FOR_HUNT: Partial<Settings> = {
  jitter: undefined,
  shuffle: undefined,
  timeline: false,
  coverage: false,
  failureScreenshots: false,
};

export function isHunting(): boolean {
  return process.env[HUNT_VARIABLE] !== undefined;
}

/** Settings that depend on each other. */
function reconcile(settings: Settings): Settings {
  if (isHunting())
    Object.assign(settings, { ...FOR_HUNT, browser: settings.browser.slice(0, 1), replay: { parts: [], late: [] } });
  const page =
    settings.runnerUrl && !settings.runnerUrl.startsWith('/') ? is.app(settings.runnerUrl, '.').url : undefined;
  if (page) {
    settings.app ??= { url: new URL('/', page) };
    if (settings.app.url?.origin !== page.origin) {
      throw new AutowaitError(
        `The "runnerUrl" setting is on ${page.origin}, and "app" is not. A runner page must share the app's origin: remove "app", or give "runnerUrl" as a path.`,
      );
    }
    settings.runnerUrl = page.pathname + page.search + page.hash;
  }
  return settings;
}

/** Names that other tools have taught people. */
const SYNONYMS: Record<string, keyof Settings> = { headless: 'headed', url: 'app', baseurl: 'app', appurl: 'app' };

function unknownName(written: string, { spell, where }: Source): Error {
  const meant = SYNONYMS[squash(written)] ?? nearest(squash(written), SETTING_NAMES);
  return new AutowaitError(`Unknown setting ${spell(written)}${where}. Did you mean ${spell(meant)}?`);
}

function parse(name: keyof Settings, value: unknown, { folder, spell, where }: Source): unknown {
  const [parser, fallback] = SCHEMA[name];
  // Of a flag that is given twice, the last counts, unless the setting is a list.
  const repeated = Array.isArray(value) && !where && !Array.isArray(fallback) && name !== 'headers';
  try {
    return parser(repeated ? value.at(-1) : value, folder);
  } catch (error) {
    if (!(error instanceof is.Expected)) throw error;
    // These may hold passwords.
    const shown = /^(remote|capabilities|headers|cookies|bundle)$/.test(name) ? '' : ` ${inspect(value)}`;
    throw new AutowaitError(
      `Bad value${shown} for ${spell(name)}${where}. It must be ${error.message.replace(/(?<!\?)$/, '.')}`,
    );
  }
}
