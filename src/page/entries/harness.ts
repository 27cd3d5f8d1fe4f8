/** The page that holds page specs and the app's frame. */
import { begin } from '../begin.js';
import { forwardConsole } from '../console.js';
import { setStage } from '../frame.js';
import { connect } from '../link.js';
import { mirroredSpecs } from '../mirrored.js';

begin();
document.body.style.cssText = 'margin:0;overflow:hidden';
setStage(document.body);
forwardConsole();
const handlers = mirroredSpecs();
// Mocha's script comes after this one.
addEventListener('DOMContentLoaded', () => connect(handlers));
