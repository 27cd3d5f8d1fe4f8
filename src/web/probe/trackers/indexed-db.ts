import { afterMethod, lookUp } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';

export function trackIndexedDb(scope: Scope): void {
  const { ledger, config } = scope;

  afterMethod(lookUp('IDBFactory.prototype'), 'open deleteDatabase', (_factory, [name], request: IDBOpenDBRequest) => {
    const work = scope.start({ kind: 'storage', label: `database ${name}`, key: String(name) });
    scope.listen(request, 'success error', (event) => ledger.finish(work, event));
    scope.listen(request, 'upgradeneeded', (event) => ledger.enter(work, event));
    // Another connection is in the way, and may never close.
    scope.listen(request, 'blocked', (event) => {
      ledger.enter(work, event);
      work.deadline = scope.engine.clock.now() + config.replyLimit;
      work.lateReason = 'stalled';
    });
  });

  afterMethod<IDBDatabase>(
    lookUp('IDBDatabase.prototype'),
    'transaction',
    ({ name }, _args, transaction: IDBTransaction) => {
      const work = scope.start({ kind: 'storage', label: `transaction in ${name}`, key: name });
      // Its requests' events pass through the transaction.
      scope.listen(transaction, 'success error', (event) => ledger.enter(work, event));
      scope.listen(transaction, 'complete abort', (event) => ledger.finish(work, event));
    },
  );
}
