export default {
  testMatch: 'playwright.mjs',
  workers: 1,
  outputDir: process.env.OUTPUT,
  use: { baseURL: process.env.AUTOWAIT_APP, launchOptions: JSON.parse(process.env.BROWSER) },
};
