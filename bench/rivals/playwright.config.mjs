export default {
  testMatch: process.env.SPEC ?? 'playwright.mjs',
  workers: 1,
  reporter: 'dot',
  outputDir: process.env.OUTPUT,
  use: { baseURL: process.env.AUTOWAIT_APP, launchOptions: JSON.parse(process.env.BROWSER) },
};
