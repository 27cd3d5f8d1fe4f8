import { IMPORT_POLICY, OWN_PATH } from '../../../core/protocol/index.js';
import { lookUp, wrapMethod, replaceConstructor } from '../platform/wrap.js';

interface Report {
  body?: { originalPolicy?: string } | null;
}

/** Keeps our script and our policy out of what the browser reports to the app. */
export function hideOwnTraces(): void {
  for (const owner of ['Performance', 'PerformanceObserverEntryList'])
    wrapMethod(lookUp(`${owner}.prototype`), 'getEntries getEntriesByType', (call) =>
      (call() as PerformanceEntry[]).filter(({ name }) => !name.includes(OWN_PATH)),
    );

  if (!lookUp('ReportingObserver')) return;
  const ofApp = (reports: Report[]): Report[] =>
    reports.filter(({ body }) => !body?.originalPolicy?.includes(IMPORT_POLICY));
  wrapMethod(lookUp('ReportingObserver.prototype'), 'takeRecords', (call) => ofApp(call()));
  replaceConstructor('ReportingObserver', {
    construct(target, [callback, ...rest], newTarget): object {
      const filtered = (reports: Report[], observer: object): void => {
        if (ofApp(reports).length > 0) callback.call(observer, ofApp(reports), observer);
      };
      return Reflect.construct(target, [typeof callback === 'function' ? filtered : callback, ...rest], newTarget);
    },
  });
}
