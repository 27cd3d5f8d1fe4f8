import { flagsOf } from './chromium-flags.js';
import { type ProxySettings, parseServers, serverUrl, systemProxy, wordsOf } from './system-proxy.js';
import type { Capabilities } from '../settings/types.js';

/** Browsers send these to no proxy. */
export const LOOPBACK = /^((.*\.)?localhost\.?|127(\.\d+){3}|::1)$/i;

type Values = Record<string, string | number | undefined>;

/** The way that the user's browser would go with no host. `system` is asked only if the capabilities do not say. */
export function proxySettings(capabilities: Capabilities, system: () => ProxySettings = systemProxy): ProxySettings {
  return fromStandard(capabilities) ?? fromFlags(flagsOf(capabilities)) ?? fromPreferences(capabilities) ?? system();
}

function fromStandard(capabilities: Capabilities): ProxySettings | undefined {
  const proxy = (capabilities.proxy ?? {}) as Values;
  const type = String(proxy.proxyType).toLowerCase();
  if (type === 'direct') return { bypass: [] };
  if (type === 'pac') return { script: String(proxy.proxyAutoconfigUrl), bypass: [] };
  if (type !== 'manual') return undefined;
  const socks = serverUrl(proxy.socksProxy, `socks${proxy.socksVersion ?? 5}`);
  const [http, https] = [serverUrl(proxy.httpProxy) ?? socks, serverUrl(proxy.sslProxy) ?? socks];
  return { http, https, bypass: wordsOf(proxy.noProxy) };
}

function fromFlags(flags: Map<string, string>): ProxySettings | undefined {
  if (flags.has('no-proxy-server')) return { bypass: [] };
  if (flags.has('proxy-pac-url')) return { script: flags.get('proxy-pac-url'), bypass: [] };
  const servers = flags.get('proxy-server');
  return servers ? { ...parseServers(servers), bypass: wordsOf(flags.get('proxy-bypass-list')) } : undefined;
}

function fromPreferences(capabilities: Capabilities): ProxySettings | undefined {
  const { prefs = {} } = (capabilities['moz:firefoxOptions'] ?? {}) as { prefs?: Values };
  const get = (name: string): Values[string] => prefs[`network.proxy.${name}`];
  if (get('type') === 0) return { bypass: [] };
  if (get('type') === 2) return { script: String(get('autoconfig_url')), bypass: [] };
  if (get('type') !== 1) return undefined;
  const server = (name: string, scheme?: string): URL | undefined =>
    serverUrl(get(name) && `${get(name)}:${get(`${name}_port`)}`, scheme);
  const socks = server('socks', `socks${get('socks_version') ?? 5}`);
  return { http: server('http') ?? socks, https: server('ssl') ?? socks, bypass: wordsOf(get('no_proxies_on')) };
}

/** The proxy for a connection, by all settings but a script. */
export function proxyFor(settings: ProxySettings, name: string, port: number, isSecure: boolean): URL | undefined {
  if (LOOPBACK.test(name) || bypassPattern(settings).test(`${name}:${port}`)) return undefined;
  return isSecure ? settings.https : settings.http;
}

/** Matches each `name:port` that goes to no proxy. */
export function bypassPattern({ bypass }: ProxySettings): RegExp {
  return new RegExp(`^(?:${bypass.map(patternOf).join('|')})$`, 'i');
}

function patternOf(rule: string): string {
  if (rule === '<local>') return String.raw`[^.:]+:\d+`;
  const [, network, bits] = /^([\d.]+)\/(\d+)$/.exec(rule) ?? [];
  if (network) return String.raw`${networkPattern(network.split('.').map(Number), Number(bits))}:\d+`;
  const [, name = '', port = String.raw`\d+`] = /^(?:\w+:\/\/)?\[?(.*?)\]?(?:(?<!:):(\d+))?$/s.exec(rule) ?? [];
  const source = name.replace(/^\./, '*.').replace(/[^\w*]/g, '\\$&');
  return `${source.replaceAll('*', '.*')}:${port}`;
}

function networkPattern(octets: number[], bits: number): string {
  const parts = [0, 1, 2, 3].map((index) => {
    const size = 2 ** Math.min(8, Math.max(0, 8 * (index + 1) - bits));
    const first = (octets[index] ?? 0) & -size;
    return size === 256 ? String.raw`\d+` : `(?:${Array.from({ length: size }, (_, step) => first + step).join('|')})`;
  });
  return parts.join(String.raw`\.`);
}
