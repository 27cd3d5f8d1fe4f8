import * as actions from './user/index.js';

/** Real, trusted input. Each call waits until its target can be used, acts, and then settles. */
export const user = { ...actions };
