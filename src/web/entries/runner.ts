/** Runs ahead of a runner page's own scripts. */
import { begin } from './begin.js';
import { forwardConsole } from '../harness/console.js';
import { config } from '../harness/context.js';
import { connect, node } from '../harness/channel.js';
import { explainAndStop } from '../runner-pages/explain.js';
import { onMocha, addWaiting } from '../runner-pages/waiting.js';
import { providePhantom } from '../runner-pages/phantom.js';
import { reportToNode } from '../runner-pages/events.js';
import { openerOf } from '../probe/platform/windows.js';
import { showStatus } from '../harness/status.js';

// The host cannot always tell the runner page from the app's frames and pop-ups.
if (connect({}) && node && !config.serving) {
  begin();
  forwardConsole();
  providePhantom();
  Object.assign(node.handlers, reportToNode());
} else if (config.serving && window === window.top) {
  begin();
  providePhantom();
  showStatus();
  onMocha((Mocha) => addWaiting(Mocha, explainAndStop()));
} else if (window === window.top && !openerOf(window)) {
  // A link in a test has opened the suite in another tab. Nobody reads that run, and it would open more tabs.
  onMocha((Mocha) => addWaiting(Mocha, { starting() {} }));
}
