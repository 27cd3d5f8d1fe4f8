export default {
  testMatch: 'playwright.mjs',
  workers: 1,
  reporter: 'dot',
  outputDir: process.env.OUTPUT,
  use: { baseURL: process.env.AUTOWAIT_APP, launchOptions: JSON.parse(process.env.BROWSER) },
};
