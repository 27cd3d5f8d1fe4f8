/** What page specs import as `autowait/page`, and runner pages get as the global `autowait`. */
export { dialogs } from './dialogs.js';
export { findElement, getText } from './elements.js';
export { screenshot } from './screenshot.js';
export { S, sut } from './sut.js';
export { user } from './user.js';
export { visit } from './visit.js';
export { hold, settled, wait, withoutWaiting } from './waiting.js';
