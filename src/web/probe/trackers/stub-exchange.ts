/** What a browser does between sending a request and its last answer, for fetch, XHR and beacons alike. */
import { isWebKit } from '../../../core/html/policy.js';
import { COOKIES_HEADER, OWN_PATH, type Stub } from '../../../core/protocol/index.js';
import { fromBase64 } from '../../../core/text/base64.js';
import type { Work } from '../work/work.js';
import type { Scope } from '../engine/scope.js';
import { IS_CHROMIUM } from '../platform/natives.js';

const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 20;
const BODY_HEADERS = ['content-type', 'content-encoding', 'content-language', 'content-location'];
// An app may have a global of that name.
const { origin } = window;

/** A request on its way. Each redirect changes it. */
export interface Outgoing extends Pick<Request, 'headers' | 'credentials' | 'mode' | 'redirect'> {
  method: string;
  url: string;
  redirects: number;
  readBody(): Promise<string>;
  /** What stands for it in the ledger. That begins only after the request has. */
  workOf(): Work | undefined;
}

/** Gives the stub whose answer the app gets, or none if the request must go on to a server. */
export async function exchange(scope: Scope, request: Outgoing, isCancelled: () => boolean): Promise<Stub | undefined> {
  const { clock } = scope.engine;
  for (let stub = await replyTo(scope, request); stub; stub = await replyTo(scope, request)) {
    const { delay } = stub;
    await new Promise<void>((resolve) => clock.setTimeout(resolve, delay));
    if (stub.fail || isCancelled() || (request.mode === 'same-origin' && isCrossOrigin(request))) throw networkError();
    await storeCookies(scope, cookiesOf(request, stub));
    if (!followRedirect(request, stub)) return stub;
  }
  return undefined;
}

/** The same for a synchronous XHR, which cannot wait: holds and functions let it pass. */
export function exchangeAtOnce({ engine }: Scope, request: Outgoing): Stub | undefined {
  const next = (): Stub | undefined => {
    for (const stub of engine.network.match(request)) {
      if (!stub.hold && stub.handler === undefined) return stub;
      engine.journal.note(
        'hints',
        `${request.url} was asked for synchronously, so neither a hold nor a stub's function got it.`,
      );
    }
    return undefined;
  };
  for (let stub = next(); stub; stub = next()) {
    if (stub.fail) throw networkError();
    storeByScript(cookiesOf(request, stub));
    if (!followRedirect(request, stub)) return stub;
  }
  return undefined;
}

async function replyTo(scope: Scope, request: Outgoing): Promise<Stub | undefined> {
  const { network } = scope.engine;
  const { method, url, headers } = request;
  for (const stub of network.match(request)) {
    if (stub.hold) await hold(scope, request);
    else if (stub.handler === undefined) return stub;
    else {
      const body = /^(GET|HEAD)$/.test(method) ? '' : await request.readBody();
      const reply = await network.ask(stub.handler, { method, url, headers: Object.fromEntries(headers), body });
      if (reply) return reply;
    }
  }
  return undefined;
}

/** A request is not waited for while it is held. */
function hold({ ledger, engine }: Scope, request: Outgoing): Promise<void> {
  const work = request.workOf();
  if (work) ledger.skip(work, 'held');
  return engine.network.released(request, () => {
    if (work?.skipped === 'held' && work.realEnd === undefined) ledger.promote(work);
  });
}

/** What a script may read of an answer. */
export function contentOf({ method }: Outgoing, { headers, body, isBase64 }: Stub): [Headers, Uint8Array<ArrayBuffer>] {
  const text = method === 'HEAD' ? '' : body;
  return [
    new Headers(headers.filter(([name]) => name !== 'set-cookie')),
    isBase64 ? fromBase64(text) : new TextEncoder().encode(text),
  ];
}

export function isCrossOrigin({ url }: Outgoing): boolean {
  return new URL(url).origin !== origin;
}

export function isRedirect({ status }: Stub): boolean {
  return REDIRECTS.includes(status);
}

/** Libraries tell a network's fault from a bug by these words. */
function networkError(): TypeError {
  if (IS_CHROMIUM) return new TypeError('Failed to fetch');
  return new TypeError(
    isWebKit(navigator.userAgent) ? 'Load failed' : 'NetworkError when attempting to fetch resource.',
  );
}

function followRedirect(request: Outgoing, stub: Stub): boolean {
  const location = stub.headers.find(([name]) => name === 'location')?.[1];
  if (!isRedirect(stub) || location === undefined || request.redirect === 'manual') return false;
  const target = URL.canParse(location, request.url) ? new URL(location, request.url) : undefined;
  if (request.redirect === 'error' || !target?.protocol.startsWith('http') || ++request.redirects > MAX_REDIRECTS)
    throw networkError();
  if (stub.status === 303 ? request.method !== 'HEAD' : stub.status < 303 && request.method === 'POST') {
    request.method = 'GET';
    for (const name of BODY_HEADERS) request.headers.delete(name);
  }
  if (target.origin !== new URL(request.url).origin) request.headers.delete('authorization');
  request.url = target.href;
  return true;
}

/** A page can store only the cookies that its own host name gets. */
function cookiesOf(request: Outgoing, { headers }: Stub): string[] {
  if (request.credentials === 'omit' || (request.credentials !== 'include' && isCrossOrigin(request))) return [];
  const { hostname, pathname } = new URL(request.url);
  const path = `; Path=${pathname.replace(/\/[^/]*$/, '') || '/'}`;
  return headers.flatMap(([name, cookie]) => {
    const domain = /;\s*domain=\.?([^;\s]+)/i.exec(cookie)?.[1]?.toLowerCase();
    const isOurs = domain ? `.${hostname}`.endsWith(`.${domain}`) : hostname === document.domain;
    return name === 'set-cookie' && isOurs ? [/;\s*path=\//i.test(cookie) ? cookie : cookie + path] : [];
  });
}

/** Only a server can set or replace a cookie that is HttpOnly, so the host does it where there is one. */
async function storeCookies({ engine }: Scope, cookies: string[]): Promise<void> {
  if (cookies.length === 0) return;
  const headers = { [COOKIES_HEADER]: cookies.map(encodeURIComponent).join() };
  const url = `${origin}${OWN_PATH}cookies`;
  const answer = engine.config.hosted && (await engine.untracked.fetch(url, { headers }).catch(() => undefined));
  if (!answer || !answer.ok) storeByScript(cookies);
}

function storeByScript(cookies: string[]): void {
  for (const cookie of cookies) document.cookie = cookie.replace(/;\s*httponly\s*(?=;|$)/gi, '');
}
