/** Mocha's HTML reporter writes here between a runner page's steps, and so does the harness. */
export const REPORT = '#mocha-report, #mocha-stats, #mocha:empty, [data-autowait]';
