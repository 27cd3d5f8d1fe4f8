// The journeys of bench/tracker, in Playwright Test.
import { expect, test } from '@playwright/test';

for (let number = 1; number <= 10; number++)
  test(`files issue ${number}`, async ({ page }) => {
    await page.goto('/');
    await page.fill('#query', `q${number}`);
    await expect(page.locator('#found')).toHaveText(`1 match for q${number}`);
    await page.click('#more');
    await page.click('#new');
    await page.fill('#title', String(number));
    await page.click('#create');
    await expect(page.locator('h1')).toHaveText(String(number));
  });
