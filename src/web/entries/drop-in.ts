/** One script that gives a page the waiting, with no Node. */
import './drop-in-probe.js';
import { begin } from './begin.js';
import { engine } from '../harness/context.js';
import { explainInPage } from '../runner-pages/explain.js';
import { onMocha, addWaiting } from '../runner-pages/waiting.js';

// Under the host, the page has all of this already.
if (!engine.hasTests) {
  begin();
  onMocha((Mocha) => addWaiting(Mocha, explainInPage()));
}
