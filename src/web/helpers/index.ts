/** What page specs import as `autowait/page`, and runner pages get as the global `autowait`. */
export { beforeLoad } from './before-load.js';
export { dialogs } from '../../helpers/dialogs.js';
export { findElement, getText } from '../../helpers/get-text.js';
export { screenshot } from '../../helpers/screenshot.js';
export { session } from './session.js';
export { S, sut } from './sut.js';
export { downloads, network } from './downloads.js';
export { user } from '../../helpers/user/index.js';
export { viewport } from '../../helpers/viewport.js';
export { visit } from '../../helpers/visit.js';
export { hold, settled, wait, withoutWaiting } from './hold.js';
