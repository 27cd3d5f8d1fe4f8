import { readFile } from 'node:fs/promises';
import { hostnameOf, portOf } from '../process/ports.js';
import { notice } from '../process/notice.js';
import { OWN_PATH } from '../../core/protocol/index.js';
import { messageOf } from '../../core/text/errors.js';
import type { Route } from './route.js';
import { bypassPattern, LOOPBACK } from './proxy-settings.js';
import type { ProxySettings } from './system-proxy.js';

/** Where the host serves the user's own script with our rule ahead of it. */
export const PROXY_SCRIPT = 'proxy.pac';
const KEYWORDS: Record<string, string> = { 'http:': 'PROXY', 'https:': 'HTTPS', 'socks4:': 'SOCKS4' };

/** Chrome reaches the host by its resolver rule, for which it must go `direct`. Firefox takes it for a `proxy`. */
export type Approach = 'direct' | 'proxy';

export function proxyScriptUrl(route: Route, approach: Approach, theirs: ProxySettings): string {
  if (theirs.script) return `${route.host.origin}${OWN_PATH}${PROXY_SCRIPT}?${approach}`;
  return `data:text/plain,${encodeURIComponent(proxyScript(route, approach, theirs))}`;
}

export async function loadProxyScript(route: Route, approach: Approach, theirs: ProxySettings): Promise<string> {
  try {
    return proxyScript(route, approach, theirs, theirs.script && (await download(theirs.script)));
  } catch (error) {
    notice(`The proxy script could not be loaded (${messageOf(error)}), so the browser goes without it.`);
    return proxyScript(route, approach, theirs);
  }
}

async function download(url: string): Promise<string> {
  if (url.startsWith('file:')) return readFile(new URL(url), 'utf8');
  const response = await fetch(url, { signal: AbortSignal.timeout(10_000) });
  if (!response.ok) throw new Error(`status ${response.status}`);
  return response.text();
}

/** A proxy auto-configuration script, which sends the app's origin to the host, and the rest where it would have gone. */
function proxyScript({ app, host }: Route, approach: Approach, theirs: ProxySettings, theirScript = ''): string {
  const toHost = approach === 'direct' ? 'DIRECT' : `PROXY ${host.hostname}:${portOf(host)}`;
  return `${theirScript}
  ;var FindProxyForURL = (function (theirs) {
    return function (url, host) {
      var parts = /^(\\w+):\\/\\/(?:[^\\/@]*@)?\\[?([^\\/]*?)\\]?(?::(\\d+))?(?:\\/|$)/.exec(url) || [];
      var isSecure = /^(https|wss)$/.test(parts[1]);
      var address = parts[2] + ":" + (parts[3] || (isSecure ? 443 : 80));
      if (address == ${JSON.stringify(`${hostnameOf(app)}:${portOf(app)}`)}) return "${toHost}";
      if (${LOOPBACK}.test(parts[2])) return "DIRECT";
      if (theirs) return theirs(url, host);
      if (${bypassPattern(theirs)}.test(address)) return "DIRECT";
      return isSecure ? ${verdict(theirs.https)} : ${verdict(theirs.http)};
    };
  })(FindProxyForURL);`;
}

function verdict(proxy: URL | undefined): string {
  if (!proxy) return '"DIRECT"';
  return JSON.stringify(`${KEYWORDS[proxy.protocol] ?? 'SOCKS5'} ${proxy.host}`);
}
