import { OWN_PATH } from '../../../core/protocol/index.js';
import { domOf, whenVisible } from './dom.js';
import { absolute, afterAccessor, afterMethod, wrapAccessor } from '../platform/wrap.js';
import { type Scope, scopeOf } from '../engine/scope.js';
import { documentOf, parentOf } from '../platform/windows.js';
import type { Work } from '../work/work.js';

const CHASE = 200;

/** Child frames and pop-ups: their loading, and the probe for those that the host does not serve. */
export function trackFrames(scope: Scope): void {
  const { engine, config } = scope;
  const contentWindow = Object.getOwnPropertyDescriptor(HTMLIFrameElement.prototype, 'contentWindow')?.get;
  const windowOf = (frame: HTMLIFrameElement): Window | null => contentWindow?.call(frame) as Window | null;

  const probe = (child: Window | null): void => {
    if (!child || !documentOf(child) || scopeOf(child)) return;
    // A blank frame inherits the page's policy, which would report our script as a violation.
    if (scope.guarded) return;
    try {
      (child as typeof window).eval(scope.source());
    } catch {
      // A sandbox or a policy forbids scripts there. The frame's load is still waited for.
    }
  };
  const isServed = (frame: HTMLIFrameElement): boolean =>
    config.hosted && !frame.hasAttribute('srcdoc') && frame.src.startsWith('http');
  const attach = (frame: HTMLIFrameElement): void => {
    if (!isServed(frame)) probe(windowOf(frame));
  };

  /** A frame keeps its probed blank window only for its first markup, and in WebKit not even for that. */
  const tag = `<script src="${OWN_PATH}probe.js" data-autowait></script>`;
  const probeMarkup = (frame: HTMLIFrameElement): void => {
    const markup = frame.getAttribute('srcdoc') ?? '';
    if (!config.hosted || scope.guarded || frame.hasAttribute('sandbox')) return;
    if (/<script/i.test(markup) && !markup.startsWith(tag)) frame.setAttribute('srcdoc', tag + markup);
  };
  wrapAccessor(HTMLIFrameElement.prototype, 'srcdoc', 'get', (call) => call().replace(tag, ''));

  // With no host, the probe must race the next page's scripts to each of the frame's new windows.
  scope.chase = (child): void => {
    const old = documentOf(child);
    const end = engine.clock.real() + CHASE;
    const look = (): void => {
      if (documentOf(child) !== old) probe(child);
      else if (!child.closed && engine.clock.real() < end) engine.clock.task(look);
    };
    engine.clock.task(look);
  };
  scope.onLeave(() => config.hosted || parentOf(window) === window || scopeOf(parentOf(window))?.chase?.(window));

  const load = (frame: HTMLIFrameElement, visible = false): void => {
    const child = windowOf(frame);
    const url = frame.hasAttribute('srcdoc') ? 'about:srcdoc' : frame.src;
    if (!child || !/^(https?|blob|data|about:srcdoc)/.test(url)) return;
    const inside = documentOf(child);
    if (frame.loading === 'lazy' && !visible && url.startsWith('http')) {
      return whenVisible(frame, () => loaded.has(frame) || load(frame, true));
    }
    // A change of the hash alone loads nothing.
    if (url.includes('#') && inside?.URL.split('#')[0] === url.split('#')[0]) return;
    engine.navigations.begin(child, url, frame);
  };
  /** Stands for the work inside a frame of another origin, whose result a second look can wait for. */
  const standFor = (frame: HTMLIFrameElement): void => {
    const over = (): boolean => !frame.isConnected || documentOf(windowOf(frame) ?? window) !== undefined;
    const known = foreign.get(frame);
    if (over() || frame === engine.app?.frame || (known && known.realEnd === undefined)) return;
    const label = frame.src.replace(/[?#].*/s, '');
    const lastActiveAt = (): number => engine.clock.now();
    const work = scope.start({
      kind: 'message',
      label: `from the frame ${label}`,
      url: frame.src,
      element: frame,
      untraced: true,
      cause: null,
      skip: 'other-origin',
      lastActiveAt,
      over,
    });
    work.startedByStep = true;
    foreign.set(frame, work);
  };
  const foreign = new WeakMap<Element, Work>();
  const loaded = new WeakSet<Element>();
  const dom = domOf(scope);
  dom.onElement('iframe', (frame, attribute) => {
    if (attribute !== undefined && attribute !== 'src' && attribute !== 'srcdoc') return;
    if (attribute !== undefined || !('navigation' in window)) probeMarkup(frame);
    attach(frame);
    load(frame);
  });
  dom.listen('load', ({ target }) => {
    if (!(target instanceof HTMLIFrameElement)) return;
    if (documentOf(windowOf(target) ?? window)?.URL !== 'about:blank') loaded.add(target);
    probe(windowOf(target));
    standFor(target);
  });
  // A script can write into a new frame before any observer hears of it.
  afterAccessor(HTMLIFrameElement.prototype, 'contentWindow contentDocument', 'get', attach);

  afterMethod(window, 'open', (_self, [url], opened: Window | null) => {
    const target = url ? absolute(url) : '';
    if (opened && engine.hasTests && target.startsWith(`${location.origin}/`)) engine.navigations.begin(opened, target);
  });
}
