/**
 * What Node gets if it loads `autowait/page` itself, as through a helper file that a Node test shares with page specs.
 * In a page spec, the bundler supplies the real helpers.
 */
import { AutowaitError } from '../../core/text/errors.js';

function refuse(): never {
  throw new AutowaitError(
    '"autowait/page" was used in Node, and works only in a page spec. Run Mocha with --require autowait. ' +
      'If you do, name the spec file in the "pageSpecs" setting. What --require loads always runs in Node.',
  );
}

const helper = new Proxy(refuse, {
  get: (_target, key) => (typeof key === 'symbol' || key === 'then' ? undefined : refuse),
});

export {
  helper as S,
  helper as beforeLoad,
  helper as dialogs,
  helper as downloads,
  helper as findElement,
  helper as getText,
  helper as hold,
  helper as network,
  helper as screenshot,
  helper as session,
  helper as settled,
  helper as sut,
  helper as user,
  helper as viewport,
  helper as visit,
  helper as wait,
  helper as withoutWaiting,
};
