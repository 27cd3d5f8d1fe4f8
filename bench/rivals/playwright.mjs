// The example's suite in Playwright Test: one test for each of its files, with the same steps and checks.
import { expect, test } from '@playwright/test';

test.beforeEach(({ page }) => page.goto('/'));

test('add', async ({ page }) => {
  await expect(page.locator('#empty')).toBeVisible();
  await page.click('#addTodo');
  await expect(page.locator('#todos')).toHaveCount(1);
  await expect(page.locator('#count')).toHaveText('1 left');
  await expect(page.locator('#toast')).toHaveText('Added “Untitled”');
  await expect(page.locator('#toast')).toHaveCSS('opacity', '1');
  await page.fill('#title', 'Buy milk');
  await page.click('#addTodo');
  await expect(page.locator('#todos .title').last()).toHaveText('Buy milk');
  await expect(page.locator('#count')).toHaveText('2 left');
});

test('archive', async ({ page }) => {
  await page.click('#samples');
  await page.locator('#todos input').nth(1).click();
  await expect(page.locator('#todos li').nth(1)).toHaveCSS('opacity', '0.5');
  await expect(page.locator('#count')).toHaveText('2 left');
  await page.fill('#archiveName', 'Travel');
  await page.click('#archive');
  await expect(page.locator('h2')).toHaveText('Travel');
  await expect(page.locator('#archives li')).toHaveText('Book the ferry');
  await page.click('#back');
  await expect(page.locator('#todos li')).toHaveCount(2);
});

test('delete', async ({ page }) => {
  await page.click('#samples');
  await page.locator('.remove').first().click();
  await expect(page.locator('#doomed')).toHaveText('Water the ferns');
  await expect(page.locator('#confirm')).toHaveCSS('opacity', '1');
  await page.click('#delete');
  await expect(page.locator('#spinner')).toBeVisible();
  await expect(page.locator('#todos li')).toHaveCount(2);
  await expect(page.locator('#spinner')).toBeHidden();
});

test('search', async ({ page }) => {
  await page.click('#samples');
  await page.locator('#search').pressSequentially('fer');
  await expect(page.locator('#todos .title')).toHaveText(['Water the ferns', 'Book the ferry']);
  await page.fill('#search', 'zebra');
  await expect(page.locator('#empty')).toBeVisible();
  await page.fill('#search', '');
  await expect(page.locator('#todos .title')).toHaveCount(3);
});
