import { today } from '../process/time.js';
import type { Cookie } from '../settings/types.js';

const MAX_COOKIES = 200;

/** A cookie as WebDriver gives it. */
export type StoredCookie = Cookie & { sameSite?: string; expiry?: number };

/** Remembers the cookies that the app's server sets, since no script can remove those that are HttpOnly. */
export class CookieJar {
  /** `Set-Cookie` headers that the next page to ask for a login gets, once. */
  ofLogin: string[] = [];
  /** The header that removes each, and the one that set it last. */
  readonly #seen = new Map<string, string>();

  constructor(
    private readonly preset: Cookie[],
    readonly now = today,
  ) {}

  see(setCookie: string[] = [], url: URL): void {
    for (const cookie of setCookie) {
      const [pair = '', ...attributes] = cookie.split(/\s*;\s*/);
      const identity = attributes.filter((attribute) => /^(path=|domain=|secure$|partitioned$)/i.test(attribute));
      const path = `Path=${url.pathname.replace(/\/[^/]*$/, '') || '/'}`;
      const removal = [`${pair.split('=')[0]}=`, path, ...identity, 'Max-Age=0'].join('; ');
      // Of two paths, the last counts.
      const header = [pair, path, ...withFixedEnd(attributes, this.now())].join('; ');
      if (this.#seen.delete(removal) || this.#seen.size < MAX_COOKIES) this.#seen.set(removal, header);
    }
  }

  /** The headers that have set cookies for a path below the root, in their order. */
  belowRoot(): string[] {
    return [...this.#seen.values()].filter((header) => /.*; path=([^;]*)/i.exec(header)?.[1] !== '/');
  }

  /** `Set-Cookie` headers that remove what was seen. */
  expire(): string[] {
    const headers = [...this.#seen.keys()];
    this.#seen.clear();
    return headers;
  }

  /** `Set-Cookie` headers for the `cookies` setting. */
  presets(url: URL): string[] {
    return this.preset.map(({ name, value, path, domain, httpOnly, secure }) => {
      // The page may be on the host's own address, where another domain's cookie would be refused.
      const fits = domain && `.${url.hostname}`.endsWith(domain.replace(/^\.?/, '.'));
      return setCookieOf({ name, value, path, domain: fits ? domain : undefined, httpOnly, secure });
    });
  }
}

export function setCookieOf({
  name,
  value,
  path = '/',
  domain,
  secure,
  httpOnly,
  sameSite,
  expiry,
}: StoredCookie): string {
  return [
    `${name}=${value}`,
    `Path=${path}`,
    domain && `Domain=${domain}`,
    secure && 'Secure',
    httpOnly && 'HttpOnly',
    // Drivers also say this of a cookie that says nothing, and browsers refuse it without "Secure".
    sameSite && (secure || sameSite !== 'None') && `SameSite=${sameSite}`,
    expiry && `Expires=${new Date(expiry * 1000).toUTCString()}`,
  ]
    .filter(Boolean)
    .join('; ');
}

/** `Max-Age` would start again each time that the header is sent. */
function withFixedEnd(attributes: string[], now: number): string[] {
  const seconds = attributes.map((one) => /^max-age=(-?\d+)$/i.exec(one)?.[1]).findLast(Boolean);
  if (seconds === undefined) return attributes;
  const end = new Date(Number(seconds) > 0 ? now + Number(seconds) * 1000 : 0);
  return [...attributes.filter((one) => !/^(max-age|expires)=/i.test(one)), `Expires=${end.toUTCString()}`];
}
