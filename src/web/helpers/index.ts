/** What page specs import as `autowait/page`, and runner pages get as the global `autowait`. */
export { beforeLoad } from './before-load.js';
export { dialogs } from './dialogs.js';
export { findElement, getText } from './elements.js';
export { screenshot } from './screenshot.js';
export { session } from './session.js';
export { S, sut } from './sut.js';
export { downloads, network } from './traffic.js';
export { user } from './user.js';
export { viewport } from './viewport.js';
export { visit } from './visit.js';
export { hold, settled, wait, withoutWaiting } from './waiting.js';
