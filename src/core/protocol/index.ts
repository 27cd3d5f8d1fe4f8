export * from './page.js';
export * from './probe.js';
