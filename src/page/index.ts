/** What page specs import as `autowait/page`, and runner pages get as the global `autowait`. */
export { dialogs } from './api/dialogs.js';
export { findElement, getText } from './api/elements.js';
export { screenshot } from './api/screenshot.js';
export { S, sut } from './api/sut.js';
export { user } from './api/user.js';
export { visit } from './api/visit.js';
export { hold, settled, wait, withoutWaiting } from './api/waiting.js';
