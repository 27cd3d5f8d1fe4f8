/** The browser that a file in conformance/ is to test. */
export const browser = process.env.TEST_BROWSER ?? 'chrome';
