import type { Cookie } from '../settings/types.js';

const MAX_COOKIES = 200;

/** Remembers the cookies that the app's server sets, since no script can remove those that are HttpOnly. */
export class CookieJar {
  readonly #seen = new Set<string>();

  constructor(private readonly preset: Cookie[]) {}

  see(setCookie: string[] = [], url: URL): void {
    for (const cookie of setCookie) {
      const [pair = '', ...attributes] = cookie.split(/\s*;\s*/);
      const identity = attributes.filter((attribute) => /^(path=|domain=|secure$|partitioned$)/i.test(attribute));
      const path = `Path=${url.pathname.replace(/\/[^/]*$/, '') || '/'}`;
      if (this.#seen.size < MAX_COOKIES)
        this.#seen.add([`${pair.split('=')[0]}=`, path, ...identity, 'Max-Age=0'].join('; '));
    }
  }

  /** `Set-Cookie` headers that remove what was seen. */
  expire(): string[] {
    const headers = [...this.#seen];
    this.#seen.clear();
    return headers;
  }

  /** `Set-Cookie` headers for the `cookies` setting. */
  presets(url: URL): string[] {
    return this.preset.map(({ name, value, path = '/', domain, httpOnly, secure }) => {
      // The page may be on the host's own address, where another domain's cookie would be refused.
      const fits = domain && `.${url.hostname}`.endsWith(domain.replace(/^\.?/, '.'));
      return [
        `${name}=${value}`,
        `Path=${path}`,
        fits && `Domain=${domain}`,
        httpOnly && 'HttpOnly',
        secure && 'Secure',
      ]
        .filter(Boolean)
        .join('; ');
    });
  }
}
