/** The page that holds page specs and the app's frame. */
import { begin } from './begin.js';
import { forwardConsole } from '../harness/console.js';
import { catchFrameBusting } from '../page-specs/frame-busting.js';
import { connect } from '../harness/channel.js';
import { MirroredSpecs } from '../page-specs/mirrored.js';
import { container } from '../harness/container.js';

begin();
document.body.style.cssText = 'margin:0;overflow:hidden';
container.use(document.body);
catchFrameBusting();
forwardConsole();
const { handlers } = new MirroredSpecs();
// Mocha's script comes after this one.
addEventListener('DOMContentLoaded', () => connect(handlers));
