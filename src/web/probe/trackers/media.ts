import type { Scope } from '../engine/scope.js';
import { afterwards, lookUp, wrapAccessor, wrapConstructor, wrapMethod } from '../platform/wrap.js';
import type { Work, WorkSpec } from '../work/work.js';
import { domOf } from './dom.js';

/** Audio and video, in the document or outside it: loading, seeking, captions, recording and playback. */
export function trackMedia(scope: Scope): void {
  const { ledger, config } = scope;
  const dom = domOf(scope);
  const { prototype } = HTMLMediaElement;

  /** One kind of work, of which a target has one at a time. It ends at the first of `events` after which `isDone` holds. */
  const until = <Target extends EventTarget>(events: string, isDone: (target: Target) => boolean) => {
    const latest = new WeakMap<Target, Work>();
    return (target: Target, spec: Omit<WorkSpec, 'kind'>): void => {
      const previous = latest.get(target);
      if (previous && previous.realEnd === undefined) return;
      latest.set(target, scope.start({ kind: 'media', waitLimit: [config.timerLimit, 'stalled'], ...spec }));
      if (previous) return;
      scope.listen(target, events, (event) => {
        const work = latest.get(target) as Work;
        if (work.realEnd === undefined && (event.type === 'error' || isDone(target))) ledger.finish(work, event);
      });
    };
  };

  const untilLoaded = until<HTMLMediaElement>(
    'loadeddata suspend error',
    ({ readyState, preload }) => readyState > prototype.HAVE_NOTHING || preload === 'none',
  );
  const load = (element: HTMLMediaElement, untraced = false): void => {
    const url = element.getAttribute('src') ? element.src : element.currentSrc;
    const over = (): boolean => element.networkState === prototype.NETWORK_EMPTY;
    if (url) untilLoaded(element, { label: url, url, element, untraced, over });
  };
  const loads = afterwards<HTMLMediaElement>((element) => load(element));
  wrapAccessor(prototype, 'src', 'set', loads);
  wrapMethod(prototype, 'load', loads);
  wrapConstructor<HTMLAudioElement>('Audio', (element) => load(element));
  dom.listen('loadstart', ({ target }) => target instanceof HTMLMediaElement && load(target, true));

  const untilSeeked = until('seeked', () => true);
  wrapAccessor(
    prototype,
    'currentTime',
    'set',
    afterwards<HTMLMediaElement>((element) => element.seeking && untilSeeked(element, { label: 'seeking', element })),
  );

  const untilRead = until('load error', () => true);
  const loadCaptions = (element: HTMLTrackElement): void => {
    const { src: url, track, readyState } = element;
    if (url && readyState < element.LOADED && (element.default || track.mode !== 'disabled'))
      untilRead(element, { label: url, url, element });
  };
  dom.onElement('track', loadCaptions);
  wrapAccessor(
    TextTrack.prototype,
    'mode',
    'set',
    afterwards(() => document.querySelectorAll('track').forEach(loadCaptions)),
  );

  const untilStopped = until('stop', () => true);
  wrapMethod<MediaRecorder>(lookUp('MediaRecorder.prototype'), 'stop', (call, recorder) => {
    if (recorder.state !== 'inactive') untilStopped(recorder, { label: 'MediaRecorder.stop()' });
    return call();
  });

  const playing = new WeakMap<EventTarget, Work>();
  dom.listen('play', ({ target }) => {
    if (!(target instanceof HTMLMediaElement) || target.loop) return;
    const over = (): boolean => target.paused || target.ended;
    const spec = { label: `playing ${target.currentSrc}`, element: target, untraced: true, cause: null, over };
    playing.set(target, scope.start({ kind: 'media', skip: 'long-animation', ...spec }));
  });
  dom.listen('timeupdate ended', (event) => {
    const work = event.target && playing.get(event.target);
    if (work) ledger.enter(work, event);
  });
}
