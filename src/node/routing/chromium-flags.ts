/** Of a flag that is given twice, Chrome heeds only the last. So flags that are lists must be joined with the user's. */
import { hostnameOf, portOf } from '../process/ports.js';
import type { Route } from './route.js';
import type { Capabilities } from '../settings/types.js';

export const RESOLVER_RULES = 'host-resolver-rules';

/** The flags in the user's capabilities, by name. */
export function flagsOf(capabilities: Capabilities): Map<string, string> {
  const args = ['goog:chromeOptions', 'ms:edgeOptions'].flatMap(
    (key) => (capabilities[key] as { args?: unknown[] } | undefined)?.args ?? [],
  );
  const flags = new Map<string, string>();
  for (const arg of args) {
    const [, name = '', value = ''] = /^-*([^=]*)=?(.*)$/s.exec(String(arg)) ?? [];
    const earlier = name.endsWith('able-features') && flags.get(name);
    flags.set(name, earlier ? `${earlier},${value}` : value);
  }
  return flags;
}

export function nameOfFlag(arg: unknown): string {
  return String(arg).replace(/^-*|=.*/gs, '');
}

export function disabledFeatures(ours: string[], flags: Map<string, string>): string {
  const enabled = itemsOf(flags.get('enable-features')).map((feature) => feature.replace(/[<:].*/s, ''));
  return [...ours.filter((feature) => !enabled.includes(feature)), ...itemsOf(flags.get('disable-features'))].join();
}

/** The first `MAP` that fits wins, but any `EXCLUDE` beats them all. One for the app becomes a `MAP` to itself. */
export function resolverRules({ app, host }: Route, flags: Map<string, string>): string {
  const theirs = rulesOf(flags);
  const kept = theirs.filter((rule) => !excludes(rule, app));
  const hostAddress = `${host.hostname}:${portOf(host)}`;
  return [
    `MAP ${hostnameOf(app)}:${portOf(app)} ${hostAddress}`,
    ...(app.hostname.startsWith('[') ? [`MAP ${app.hostname}:${portOf(app)} ${hostAddress}`] : []),
    ...(theirs.length > 0 ? [`MAP ${hostAddress} ${hostAddress}`] : []),
    ...(kept.length < theirs.length ? [`MAP ${hostnameOf(app)} ${app.hostname}`] : []),
    ...kept.map((rule) => rule.join(' ')),
  ].join();
}

/** Where the user's resolver rules send the app's name. */
export function mappedAddress(app: URL, capabilities: Capabilities): [host: string, port: number] {
  const [name, port] = [hostnameOf(app), portOf(app)];
  const rules = rulesOf(flagsOf(capabilities));
  const rule = rules.find(
    ([verb = '', pattern = '']) => /^map$/i.test(verb) && (fits(pattern, name) || fits(pattern, `${name}:${port}`)),
  );
  // A rule that blocks everything else, such as "MAP * ~NOTFOUND", is not meant for the app.
  const [, host, mappedPort] = /^\[?([^~^]+?)\]?(?::(\d+))?$/.exec(rule?.[2] ?? '') ?? [];
  return host && !rules.some((other) => excludes(other, app)) ? [host, Number(mappedPort ?? port)] : [name, port];
}

function rulesOf(flags: Map<string, string>): string[][] {
  return itemsOf(flags.get(RESOLVER_RULES)).map((rule) => rule.split(/\s+/));
}

function excludes([verb = '', pattern = '']: string[], app: URL): boolean {
  return /^exclude$/i.test(verb) && fits(pattern, hostnameOf(app));
}

function fits(pattern: string, text: string): boolean {
  const source = pattern.replace(/[^\w*?]/g, '\\$&').replace(/[*?]/g, '.$&');
  return new RegExp(`^${source}$`, 'i').test(text);
}

function itemsOf(list = ''): string[] {
  return list
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
}
