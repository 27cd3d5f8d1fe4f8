import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { loadProxyScript, PROXY_SCRIPT } from '../routing/proxy-script.js';
import { LOOPBACK, proxySettings } from '../routing/proxy-settings.js';
import { hostnameOf, portOf, reservePort } from '../process/ports.js';
import { sleep } from '../process/time.js';
import {
  type AbortedNavigation,
  COOKIES_HEADER,
  OWN_PATH,
  type PageConfig,
  type PageSetup,
} from '../../core/protocol/index.js';
import type { Settings } from '../settings/types.js';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import { built, page, probeScript, script, testsScript } from './assets.js';
import { keepOutOfCache } from './caching.js';
import { CookieJar } from './cookies.js';
import { Downloads, isDownloadLink } from './downloads.js';
import { AbortedNavigationFinder } from './aborted-navigations.js';
import { Framing } from './framing.js';
import { Jitter } from './jitter.js';
import { LateAnswers } from './late-answers.js';
import { Listener } from './listener.js';
import { Pages } from './pages.js';
import {
  type HostRequest,
  type BrowserRequest,
  type BrowserResponse,
  isSpeculative,
  mayBeTop,
  navigates,
  plain,
  type Reply,
  send,
} from './reply.js';
import { AppSource } from './app-source.js';

const KEEP = 'max-age=86400, immutable';

/** The server through which one browser reaches both the app and our own pages, on one origin. */
export class Host {
  readonly secret = randomBytes(16).toString('hex');
  readonly framing = new Framing();
  readonly source: AppSource;
  readonly pages: Pages;
  readonly cookies: CookieJar;
  readonly downloads = new Downloads();
  readonly config: PageConfig;
  readonly jitter: Jitter | undefined;
  readonly lateAnswers: LateAnswers | undefined;
  /** What the host answers under `OWN_PATH`, by the first part of the rest. */
  readonly own = new Map<string, (ask: HostRequest) => Reply | Promise<Reply>>();
  /** The host's own address, as the browser is to use it. */
  address!: URL;
  port = 0;
  onChannel: ((request: IncomingMessage, socket: Duplex, head: Buffer) => void) | undefined;
  onNavigationAborted: ((aborted: AbortedNavigation, mayBeTop: boolean) => void) | undefined;
  onDocument: ((url: URL, reply: Reply) => void) | undefined;

  #setup: PageSetup | undefined;
  readonly #abortedNavigations = new AbortedNavigationFinder();
  readonly #listener = new Listener({
    request: (request, response) => void this.#request(request, response),
    upgrade: (request, socket, head) => this.#upgrade(request, socket, head),
    tunnels: (authority) => {
      const app = this.settings.app?.url;
      return app !== undefined && authority === `${app.hostname}:${portOf(app)}`;
    },
    offersHttp2: async () => this.source.upstream?.speaksHttp2() ?? false,
  });

  constructor(private readonly settings: Settings) {
    this.config = pageConfig(settings);
    this.source = new AppSource(settings);
    this.pages = new Pages(settings, this.source);
    this.jitter = settings.jitter === undefined ? undefined : new Jitter(settings.jitter, settings.jitterMax);
    this.lateAnswers = settings.replay && new LateAnswers(settings.timeout / 3);
    this.lateAnswers?.plan(settings.replay?.late ?? []);
    this.cookies = new CookieJar(settings.cookies);
    this.own
      .set('probe.js', ({ url }) =>
        script(probeScript(settings, { hosted: true, setup: this.#setup }), url.search ? KEEP : 'no-store'),
      )
      .set('probe-runner.js', () => script(testsScript(settings, this.config, 'runner'), KEEP))
      .set('probe-harness.js', () => script(testsScript(settings, this.config, 'harness')))
      .set('harness', () => page(['probe-harness.js', 'mocha.js'], this.framing.harnessHeaders))
      .set('reset.js', () => script(built('reset')))
      .set('reset', () => page(['probe.js', 'reset.js']))
      .set(PROXY_SCRIPT, (ask) => this.#proxyScript(ask))
      .set('late', (ask) => this.lateAnswers?.hear(ask) ?? plain(404, 'Not found'))
      .set('download', ({ url }) => this.downloads.answer(url))
      .set('cookies', (ask) => this.#setCookies(ask));
  }

  async listen(): Promise<void> {
    const { listen, hostUrl } = this.settings;
    const app = this.settings.app?.url;
    if (app && LOOPBACK.test(hostnameOf(app))) reservePort(portOf(app));
    const isAny = listen.host === '0.0.0.0' || listen.host === '::';
    try {
      this.port = await this.#listener.listen(listen.host, listen.port);
    } catch (error) {
      throw new AutowaitError(
        `Could not listen on ${listen.host}:${listen.port}: ${messageOf(error)}. Change the "listen" setting. Each browser and each worker needs a port of its own, so leave the port out for those.`,
      );
    }
    const written = listen.host.includes(':') ? `[${listen.host}]` : listen.host;
    const hostname = isAny ? '127.0.0.1' : written;
    this.address = new URL(hostUrl?.origin ?? `http://${hostname}`);
    if (!this.address.port && this.address.protocol === 'http:') this.address.port = String(this.port);
  }

  /** Has each later page start with what a Node spec has set up. */
  configure(setup: PageSetup): void {
    this.#setup = setup;
    this.pages.renewVersion();
  }

  close(): void {
    this.#listener.close();
    this.source.upstream?.close();
  }

  /** The URL asked for, if it is ours or the app's. Any other name may be a stranger's page that was pointed here. */
  #urlOf({ url = '', headers }: BrowserRequest): URL | undefined {
    const host = headers[':authority']?.toString() ?? headers.host;
    const local = ['127.0.0.1', 'localhost'].map((name) => new URL(`http://${name}:${this.port}`));
    const [, authority = host, path = ''] = /^(?:\w+:\/\/([^/]*))?(\/.*)$/s.exec(url) ?? [];
    const known = [this.settings.app?.url, this.address, ...local].find(
      (base) => base && [base.host, `${base.hostname}:${portOf(base)}`].includes(authority ?? ''),
    );
    return known && path ? new URL(known.origin + path) : undefined;
  }

  async #request(request: BrowserRequest, response: BrowserResponse): Promise<void> {
    const url = this.#urlOf(request);
    if (!url) return send(plain(403, 'This server answers only for the app under test.'), response);
    const hangUp = new AbortController();
    response.on('close', () => hangUp.abort());
    const ask = { request, url, navigates: navigates(request), signal: hangUp.signal };
    try {
      const isOwn = url.pathname.startsWith(OWN_PATH);
      send(await (isOwn ? this.#answerOwn(ask) : this.#answerForApp(ask)), response);
    } catch (error) {
      // The site has noted the fault, and the app gets the network error that it would have got without us.
      response.destroy(error as Error);
    }
  }

  #answerOwn(ask: HostRequest): Reply | Promise<Reply> {
    // Another site's page could otherwise run the specs' bundle as a script of its own.
    if (
      !ask.navigates &&
      /^(cross|same)-site$/.test(String(ask.request.headers['sec-fetch-site'])) &&
      !ask.url.pathname.endsWith('/probe.js')
    ) {
      return plain(403, 'This is only for the pages under test.');
    }
    const [name = ''] = ask.url.pathname.slice(OWN_PATH.length).split('/');
    return this.own.get(name)?.(ask) ?? plain(404, 'Not found');
  }

  async #answerForApp(ask: HostRequest): Promise<Reply> {
    const { request, url } = ask;
    const delay = this.jitter?.delay(request.method ?? '', url);
    if (this.pages.wantsWhole(ask))
      for (const name of ['if-none-match', 'if-modified-since']) delete request.headers[name];
    await this.framing.hideFrame(ask);
    const answering = this.source.answer(ask);
    const reply = await (this.lateAnswers?.pass(ask, answering) ?? answering);
    this.framing.match(reply, ask);
    if (delay) await sleep(delay);
    this.cookies.see(reply.headers['set-cookie'], url);
    const isLink = isDownloadLink(request);
    if ((ask.navigates || isLink) && !isSpeculative(request)) {
      if (!isLink) this.onDocument?.(url, reply);
      const aborted = this.#abortedNavigations.see(url, reply, isLink);
      if (aborted?.isPage) this.onNavigationAborted?.(aborted, false);
      else if (aborted) {
        keepOutOfCache(reply);
        this.onNavigationAborted?.(
          { ...aborted, file: this.downloads.keep(reply, aborted.isLink === true) },
          mayBeTop(request),
        );
      }
    }
    if (!isLink) await this.pages.change(reply, ask);
    return reply;
  }

  async #proxyScript({ url }: HostRequest): Promise<Reply> {
    const { app, capabilities } = this.settings;
    if (!app?.url) return plain(404, 'Not found');
    const approach = url.searchParams.has('direct') ? 'direct' : 'proxy';
    return plain(
      200,
      await loadProxyScript({ app: app.url, host: this.address }, approach, proxySettings(capabilities)),
    );
  }

  #setCookies({ url, request }: HostRequest): Reply {
    const { cookies } = this;
    const ofStub = request.headers[COOKIES_HEADER]?.toString().split(',').map(decodeURIComponent);
    const given = url.searchParams.has('login') ? cookies.ofLogin.splice(0) : ofStub;
    cookies.see(given, url);
    const headers = url.searchParams.has('clear')
      ? { 'set-cookie': cookies.expire(), 'clear-site-data': '"cookies"' }
      : { 'set-cookie': given ?? cookies.presets(url) };
    return { status: 204, headers: { ...headers, 'cache-control': 'no-store' } };
  }

  #upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const url = this.#urlOf(request);
    const refuse = (): void => void socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
    if (!url) return refuse();
    if (!url.pathname.startsWith(OWN_PATH))
      return this.source.upstream ? this.source.upstream.upgrade(request, url, socket, head) : refuse();
    const [given, secret] = [Buffer.from(url.searchParams.get('secret') ?? ''), Buffer.from(this.secret)];
    const isOurs =
      request.headers.origin === url.origin && given.length === secret.length && timingSafeEqual(given, secret);
    return isOurs && this.onChannel ? this.onChannel(request, socket, head) : refuse();
  }
}

function pageConfig({ app, startPage, failOnAppError, keepStorage, unframe, isolate, replay }: Settings): PageConfig {
  const { pathname = '/', search = '', hash = '' } = app?.url ?? {};
  // The last part of the path is a page if it has an extension, and a folder if not.
  const basePath = pathname.replace(/\/[^/]*\.[a-z]\w*$/i, '').replace(/\/?$/, '/');
  return {
    startPath: startPage || pathname + search + hash,
    basePath,
    failOnAppError,
    keepStorage,
    unframe,
    isolatesTests: isolate === 'test',
    serving: false,
    parts: replay?.parts,
    hasApp: app !== undefined,
  };
}
