/** The methods of `user`. */
export { check } from './check.js';
export { click, dblclick } from './click.js';
export { drag } from './drag.js';
export { hover } from './hover.js';
export { press } from './press.js';
export { scroll } from './scroll.js';
export { select } from './select.js';
export { fill, type } from './type.js';
export { upload } from './upload.js';
