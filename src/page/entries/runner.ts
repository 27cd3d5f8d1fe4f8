/** Runs ahead of a runner page's own scripts. */
import { begin } from '../begin.js';
import { forwardConsole } from '../console.js';
import { config } from '../context.js';
import { connect, node } from '../link.js';
import { explainInPage } from '../runner/explain.js';
import { onMocha, patchMocha } from '../runner/patch.js';
import { providePhantom } from '../runner/phantom.js';
import { relayRunner } from '../runner/relay.js';
import { showStatus } from '../status.js';

// The host cannot always tell the runner page from the app's frames and pop-ups.
if (connect({}) && node && !config.serving) {
  begin();
  forwardConsole();
  providePhantom();
  Object.assign(node.handlers, relayRunner());
} else if (config.serving && window === window.top) {
  begin();
  providePhantom();
  showStatus();
  onMocha((Mocha) => patchMocha(Mocha, explainInPage()));
}
