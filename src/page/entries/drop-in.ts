/** One script that gives a page the waiting, with no Node. */
import './drop-in-probe.js';
import { begin } from '../begin.js';
import { engine } from '../context.js';
import { explainInPage } from '../runner/explain.js';
import { onMocha, patchMocha } from '../runner/patch.js';

// Under the host, the page has all of this already.
if (!engine.hasTests) {
  begin();
  onMocha((Mocha) => patchMocha(Mocha, explainInPage()));
}
