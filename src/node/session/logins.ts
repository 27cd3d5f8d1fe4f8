import type { Stored } from '../../core/protocol/index.js';
import type { Browser } from '../browsers/browser.js';
import type { Host } from '../host/index.js';
import { notice } from '../process/notice.js';

const MAX_KEPT = 50;

interface Cookie {
  name: string;
  value: string;
  path?: string;
  domain?: string;
  secure?: boolean;
  httpOnly?: boolean;
  sameSite?: string;
  expiry?: number;
}

interface Login {
  storage: string;
  /** Those of every site, where the browser gives them. */
  everyCookie: object[] | undefined;
  /** Else the app's, as the host's `Set-Cookie` headers. */
  headers: string[];
}

/** What `session()` keeps for one browser. It is only ever in memory. */
export class Logins {
  readonly #kept = new Map<string, Login>();
  readonly #refused = new Set<string>();

  constructor(private readonly host: Host) {}

  find(name: string): string | undefined {
    return this.#kept.get(name)?.storage;
  }

  async save(name: string, stored: Stored, browser: Browser): Promise<void> {
    if ('problem' in stored) {
      if (!this.#refused.has(name))
        notice(
          `The storage of the session "${name}" cannot be kept, because ${stored.problem}. Its set-up runs each time.`,
        );
      return void this.#refused.add(name);
    }
    const everyCookie = (await browser.devtools<{ cookies: object[] }>('Storage.getCookies'))?.cookies;
    // WebDriver gives those of the current page's path alone. The host has seen the server set the others.
    const near = everyCookie ? undefined : await browser.driver.send<Cookie[]>('GET', '/cookie');
    const headers = near ? [...this.host.cookies.belowRoot(), ...near.map(headerOf)] : [];
    const [oldest = ''] = this.#kept.keys();
    if (this.#kept.size === MAX_KEPT) this.#kept.delete(oldest);
    this.#kept.set(name, { storage: stored.json, everyCookie, headers });
  }

  /** A page must then ask the host for the login's cookies. */
  async restoreCookies(name: string | null, browser: Browser): Promise<void> {
    const { everyCookie, headers = [] } = this.#kept.get(name ?? '') ?? {};
    if (!(await browser.devtools('Storage.clearCookies'))) await browser.driver.send('DELETE', '/cookie');
    if (everyCookie) await browser.devtools('Storage.setCookies', { cookies: everyCookie });
    this.host.cookies.ofLogin = [...headers];
  }

  clear(): void {
    this.#kept.clear();
  }
}

function headerOf({ name, value, path = '/', domain, secure, httpOnly, sameSite, expiry }: Cookie): string {
  return [
    `${name}=${value}`,
    `Path=${path}`,
    domain?.startsWith('.') && `Domain=${domain}`,
    secure && 'Secure',
    httpOnly && 'HttpOnly',
    // Drivers also say this of a cookie that says nothing, and browsers refuse it without "Secure".
    sameSite && (secure || sameSite !== 'None') && `SameSite=${sameSite}`,
    expiry && `Expires=${new Date(expiry * 1000).toUTCString()}`,
  ]
    .filter(Boolean)
    .join('; ');
}
