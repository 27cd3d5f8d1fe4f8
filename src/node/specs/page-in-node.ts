/** What Node gets if it loads `autowait/page` itself. In a page spec, the bundler supplies the real helpers. */
import { AutowaitError } from '../../core/text/errors.js';

throw new AutowaitError(
  '"autowait/page" was loaded in Node, and works only in a page spec. Run Mocha with --require autowait. ' +
    'If you do, name the spec file in the "pageSpecs" setting.',
);
