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

/** The build exports this under each name of `autowait/page`. */
export const helper = new Proxy(refuse, {
  get: (_target, key) => (typeof key === 'symbol' || key === 'then' ? undefined : refuse),
});
