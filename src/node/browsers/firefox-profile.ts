import { appendFileSync, cpSync, mkdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import { unzip } from './zip.js';

/** The capability `moz:firefoxOptions`. */
export interface FirefoxOptions {
  binary: string;
  args: string[];
  prefs: Record<string, unknown>;
  /** A zipped folder, in base64. */
  profile?: string;
  env?: Record<string, string>;
  log?: { level?: string };
}

const KNOWN = ['binary', 'args', 'prefs', 'profile', 'env', 'log'];
/** What a Firefox that used a profile earlier, or still does, has left in it. */
const STALE = ['MarionetteActivePort', 'WebDriverBiDiServer.json', 'lock', '.parentlock', 'parent.lock'];
/** As under geckodriver, the add-ons in a given profile are on, and its last session is not restored. */
const GIVEN_PROFILE = { 'extensions.autoDisableScopes': 0, 'browser.sessionstore.resume_from_crash': false };

export function checkOptions(options: FirefoxOptions): void {
  const { args, env = {}, profile = '' } = options;
  const unknown = Object.keys(options).find((name) => !KNOWN.includes(name));
  if (unknown)
    throw refusal(
      `has "${unknown}". Firefox alone takes ${KNOWN.join(', ')}. For others, name geckodriver in "driver"`,
    );
  if (!Array.isArray(args) || !areStrings(args)) throw refusal('needs a list of strings as "args"');
  if (Array.isArray(env) || !areStrings(env)) throw refusal('needs an object of strings as "env"');
  if (typeof profile !== 'string') throw refusal('needs a zipped folder in base64 as "profile"');
  if (args.some((arg) => /^--?(P|ProfileManager)(=|$)/i.test(arg)))
    throw refusal('picks a profile by its name. Give its folder instead, with "args": ["-profile", FOLDER]');
}

/** Fills `folder` with the profile that the options ask for. Gives the arguments that do not concern it. */
export function writeProfile(folder: string, options: FirefoxOptions): string[] {
  const { source, args } = takeProfileArgument(options.args);
  if (source !== undefined && options.profile) throw refusal('has both "profile" and a -profile argument. Remove one');
  mkdirSync(folder);
  if (source !== undefined) copyProfile(source, folder);
  if (options.profile) unpackProfile(options.profile, folder);
  for (const name of STALE) rmSync(join(folder, name), { force: true });

  const level = options.log?.level;
  const prefs = {
    ...((source || options.profile) && GIVEN_PROFILE),
    ...(level && { 'remote.log.level': level.charAt(0).toUpperCase() + level.slice(1) }),
    ...options.prefs,
    'marionette.port': 0,
  };
  const lines = Object.entries(prefs).map((pair) => `user_pref(${pair.map((part) => JSON.stringify(part)).join()});\n`);
  appendFileSync(join(folder, 'user.js'), `\n${lines.join('')}`);
  return args;
}

function takeProfileArgument(args: string[]): { source?: string; args: string[] } {
  const at = args.findIndex((arg) => /^--?profile(=|$)/i.test(arg));
  if (at < 0) return { args };
  const joined = /=(.*)/s.exec(args[at] ?? '')?.[1];
  const rest = args.slice(joined === undefined ? at + 2 : at + 1);
  return { source: joined ?? args[at + 1] ?? '', args: [...args.slice(0, at), ...rest] };
}

/** A copy, because workers cannot share one, and a run must not clear the user's own. */
function copyProfile(source: string, folder: string): void {
  if (!source) throw refusal('has no folder after -profile. Add one');
  try {
    cpSync(source, folder, { recursive: true, dereference: true, filter: (path) => !STALE.includes(basename(path)) });
  } catch (error) {
    throw refusal(`names the profile ${source}, which could not be copied (${messageOf(error)}). Correct the path`);
  }
}

function unpackProfile(base64: string, folder: string): void {
  try {
    unzip(base64, folder);
  } catch (error) {
    throw refusal(
      `has a "profile" that could not be unpacked: ${messageOf(error)}. Give a zipped folder in base64, or a path with "args": ["-profile", FOLDER]`,
    );
  }
}

function areStrings(values: unknown): boolean {
  return typeof values === 'object' && !!values && Object.values(values).every((value) => typeof value === 'string');
}

function refusal(problem: string): AutowaitError {
  return new AutowaitError(`"moz:firefoxOptions" in the "capabilities" setting ${problem}.`);
}
