/** What page specs import as `autowait/page`, and runner pages get as the global `autowait`. */
export * from '../../helpers/index.js';
export { beforeLoad } from './before-load.js';
export { findElement } from './find-element.js';
export { hold } from './hold.js';
export { S, sut } from './sut.js';
