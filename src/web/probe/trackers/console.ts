import { formatLog, inspect, isError } from '../../../core/text/inspect.js';
import { afterMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';

/** The app's uncaught errors, and its console for the timeline. */
export function trackConsole(scope: Scope): void {
  const { engine, config } = scope;

  const uncaught = (event: Event, error: unknown, fallback: string): void => {
    // The tests' own window has Mocha to report its errors.
    if (scope.hasTests || engine.claimError?.(error)) return;
    const heading = isError(error) ? `${error.name}: ${error.message}` : fallback;
    const frames = isError(error) ? (error.stack ?? '').split('\n').filter((line) => /:\d+:\d+/.test(line)) : [];
    // The app's own handler, which runs after ours, may deal with it.
    engine.ledger.forceFrame();
    engine.clock.task(() => event.defaultPrevented || engine.journal.note('errors', [heading, ...frames].join('\n')));
  };
  scope.on<ErrorEvent>('window', 'error', (event) => {
    if (event.target !== window || event.message?.startsWith('ResizeObserver loop')) return;
    uncaught(event, event.error, `${event.message} (${event.filename}:${event.lineno})`);
  });
  scope.on<PromiseRejectionEvent>('window', 'unhandledrejection', (event) => {
    uncaught(event, event.reason, `Unhandled rejection: ${inspect(event.reason)}`);
  });

  if (!config.timeline) return;
  for (const level of ['debug', 'log', 'info', 'warn', 'error'] as const) {
    afterMethod(console, level, (_console, args) => engine.journal.log(level, () => formatLog(args)));
  }
}
