import type { Stored } from '../../core/protocol/index.js';
import type { Browser } from '../browsers/browser.js';
import { setCookieOf, type StoredCookie } from '../host/cookies.js';
import type { Host } from '../host/index.js';
import { notice } from '../process/notice.js';

const MAX_KEPT = 50;
/** A cookie that has less time left than this would expire under the test that gets it. */
const LEAST_LIFE = 10_000;

interface Login {
  storage: string;
  /** Those of every site, where the browser gives them. */
  everyCookie: object[] | undefined;
  /** Else the app's, as the host's `Set-Cookie` headers. */
  headers: string[];
  /** The date from which one of its cookies is too old. */
  staleAt: number;
}

/** What `session()` keeps for one browser. It is only ever in memory. */
export class Logins {
  readonly #kept = new Map<string, Login>();
  readonly #refused = new Set<string>();

  constructor(private readonly host: Host) {}

  find(name: string): string | undefined {
    if (this.host.cookies.now() >= (this.#kept.get(name)?.staleAt ?? Infinity)) this.#kept.delete(name);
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
    const everyCookie = (await browser.devtools<{ cookies: Array<{ expires: number }> }>('Storage.getCookies'))
      ?.cookies;
    // WebDriver gives those of the current page's path alone. The host has seen the server set the others.
    const near = everyCookie ? undefined : await browser.driver.send<StoredCookie[]>('GET', '/cookie');
    const headers = near ? [...this.host.cookies.belowRoot(), ...near.map(headerOf)] : [];
    const [oldest = ''] = this.#kept.keys();
    if (this.#kept.size === MAX_KEPT) this.#kept.delete(oldest);
    const ends = [
      ...(everyCookie ?? []).map(({ expires }) => expires * 1000),
      ...headers.map((header) => Date.parse(/; expires=([^;]*)/i.exec(header)?.[1] ?? '')),
    ];
    this.#kept.set(name, {
      storage: stored.json,
      everyCookie,
      headers,
      staleAt: staleAt(ends, this.host.cookies.now()),
    });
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

/** Only a domain with a leading dot was set as one. Any other is the cookie's own host. */
function headerOf(cookie: StoredCookie): string {
  return setCookieOf({ ...cookie, domain: cookie.domain?.startsWith('.') ? cookie.domain : undefined });
}

/** A cookie that lives only briefly counts for the first half of its life. */
function staleAt(ends: number[], now: number): number {
  const life = Math.min(...ends.filter((end) => end > now)) - now;
  return now + life - Math.min(life / 2, LEAST_LIFE);
}
