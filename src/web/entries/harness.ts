/** The page that holds page specs and the app's frame. */
import { begin } from './begin.js';
import { forwardConsole } from '../harness/console.js';
import { catchFrameBusting } from '../page-specs/frame-busting.js';
import { connect } from '../harness/channel.js';
import { MirroredSpecs } from '../page-specs/mirrored.js';
import { container } from '../harness/container.js';
import { overlay } from '../harness/overlay.js';

begin();
container.use(overlay);
catchFrameBusting();
forwardConsole();
const { handlers } = new MirroredSpecs();
// Mocha's script comes after this one.
addEventListener('DOMContentLoaded', () => {
  document.body.replaceChildren();
  connect(handlers);
});
