export * from './page.js';
export * from './probe.js';
export * from './tree.js';
export type { WireError } from './values.js';
export * from './emulation.js';
export * from './injected.js';
export * from './traffic.js';
export * from './remote.js';
export * from './second-look.js';
