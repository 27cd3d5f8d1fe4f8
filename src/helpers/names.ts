import * as shared from './index.js';

/** What `autowait/page` exports: those, and the helpers that hand out the app's own objects. */
export const HELPERS = [...Object.keys(shared), 'S', 'beforeLoad', 'findElement', 'hold', 'sut'];
