/** The helpers that both `autowait` and `autowait/page` export. */
export { by } from './by.js';
export { clock } from './clock.js';
export { dialogs } from './dialogs.js';
export { downloads } from './downloads.js';
export { emulate } from './emulate.js';
export { getText } from './get-text.js';
export { network } from './network.js';
export { screenshot } from './screenshot.js';
export { session } from './session.js';
export { settled } from './settled.js';
export { tabs } from './tabs.js';
export { task } from './task.js';
export { user } from './user.js';
export { viewport } from './viewport.js';
export { visit } from './visit.js';
export { wait } from './wait.js';
export { withoutWaiting } from './without-waiting.js';
