// A WebdriverIO suite. With BY_HAND it has its own waits, and runs with ours off.
import assert from 'node:assert/strict';
import { browser, visit } from 'autowait';

for (let number = 1; number <= 10; number++)
  it(`searches ${number}`, async () => {
    await visit('/');
    await browser.$('#query').setValue(`q${number}`);
    // As in real suites, few tests need the announcement that each search ends with.
    const [selector, wanted] =
      number % 5 ? ['#found', `1 match for q${number}`] : ['#status', `Results for q${number}`];
    const read = () => browser.$(selector).getText();
    if (process.env.BY_HAND) await browser.waitUntil(async () => (await read()) === wanted);
    assert.equal(await read(), wanted);
  });
