import { spawnSync } from 'node:child_process';

const WINDOWS_KEY = String.raw`HKCU\Software\Microsoft\Windows\CurrentVersion\Internet Settings`;

export interface ProxySettings {
  http?: URL | undefined;
  https?: URL | undefined;
  /** The URL of a proxy auto-configuration script, which comes ahead of the rest. */
  script?: string | undefined;
  /** Names that go to no proxy, as Chrome's `--proxy-bypass-list` has them. */
  bypass: string[];
}

/** Gives a program's output, which is empty if it failed. */
type Run = (program: string, ...args: string[]) => string;

const outputOf: Run = (program, ...args) =>
  spawnSync(program, args, { encoding: 'utf8', timeout: 5000, windowsHide: true }).stdout ?? '';

/** The proxy that a browser on this machine uses by default. */
export function systemProxy(platform = process.platform, env = process.env, run = outputOf): ProxySettings {
  if (platform === 'darwin') return fromMac(run('scutil', '--proxy'));
  if (platform === 'win32') return fromWindows(run('reg', 'query', WINDOWS_KEY));
  const desktop = /gnome|unity|cinnamon/i.test(env.XDG_CURRENT_DESKTOP ?? '')
    ? fromGnome(run('gsettings', 'list-recursively', 'org.gnome.system.proxy'))
    : undefined;
  return desktop ?? fromEnvironment(env);
}

function fromEnvironment(env: NodeJS.ProcessEnv): ProxySettings {
  const get = (name: string): string | undefined => env[name] ?? env[name.toUpperCase()];
  const [http, https] = ['http_proxy', 'https_proxy'].map((name) => serverUrl(get(name) || get('all_proxy')));
  // Here a name stands for its subdomains too.
  const bypass = wordsOf(get('no_proxy')).flatMap((rule) => (/^[a-z][^/]*$/i.test(rule) ? [rule, `.${rule}`] : rule));
  return { http, https, script: get('auto_proxy') || undefined, bypass };
}

function fromMac(output: string): ProxySettings {
  const get = (name: string): string | undefined => new RegExp(`^ {2}${name} : (.*)$`, 'm').exec(output)?.[1];
  const server = (kind: string, scheme?: string): URL | undefined =>
    get(`${kind}Enable`) === '1' ? serverUrl(`${get(`${kind}Proxy`)}:${get(`${kind}Port`)}`, scheme) : undefined;
  const socks = server('SOCKS', 'socks5');
  const exceptions = /ExceptionsList : <array> \{([^}]*)/.exec(output)?.[1] ?? '';
  return {
    http: server('HTTP') ?? socks,
    https: server('HTTPS') ?? socks,
    script: get('ProxyAutoConfigEnable') === '1' ? get('ProxyAutoConfigURLString') : undefined,
    bypass: wordsOf(`${exceptions.replace(/\d+ : /g, '')} ${get('ExcludeSimpleHostnames') === '1' ? '<local>' : ''}`),
  };
}

function fromWindows(output: string): ProxySettings {
  const get = (name: string): string | undefined => new RegExp(`^ +${name} +REG_\\w+ +(.+)$`, 'm').exec(output)?.[1];
  return {
    ...(Number(get('ProxyEnable')) === 1 && parseServers(get('ProxyServer') ?? '')),
    script: get('AutoConfigURL'),
    bypass: wordsOf(get('ProxyOverride')),
  };
}

function fromGnome(output: string): ProxySettings | undefined {
  const get = (key: string): string | undefined =>
    new RegExp(`proxy[. ]${key} (?:@as )?(.*)$`, 'm').exec(output)?.[1]?.replace(/^\[|\]$|'/g, '');
  if (get('mode') === 'auto') return { script: get('autoconfig-url') || undefined, bypass: [] };
  if (get('mode') !== 'manual') return undefined;
  const server = (kind: string, scheme?: string): URL | undefined =>
    serverUrl(get(`${kind} host`) && `${get(`${kind} host`)}:${get(`${kind} port`)}`, scheme);
  const socks = server('socks', 'socks5');
  return { http: server('http') ?? socks, https: server('https') ?? socks, bypass: wordsOf(get('ignore-hosts')) };
}

/** Reads `proxy:8080`, or `http=one:8080;https=other:8080`, as Chrome and Windows write them. */
export function parseServers(text: string): Pick<ProxySettings, 'http' | 'https'> {
  const get = (kind: string): string | undefined => new RegExp(`(?:^|;)\\s*${kind}=([^;,]*)`).exec(text)?.[1];
  const others = text.includes('=') ? serverUrl(get('socks'), 'socks4') : serverUrl(text.split(',')[0]);
  return { http: serverUrl(get('http')) ?? others, https: serverUrl(get('https')) ?? others };
}

export function serverUrl(address: unknown, scheme = 'http'): URL | undefined {
  const url = String(address).includes('://') ? String(address) : `${scheme}://${address}`;
  return address && /^(http|socks)/i.test(url) && URL.canParse(url) ? new URL(url) : undefined;
}

export function wordsOf(list: unknown): string[] {
  return String(list ?? '')
    .split(/[\s,;]+/)
    .filter(Boolean);
}
