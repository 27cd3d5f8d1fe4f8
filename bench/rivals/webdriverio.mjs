// The example's suite in WebdriverIO, with waitUntil at its default interval wherever the app is asynchronous.
import { remote } from 'webdriverio';
import { startDriver } from './driver.mjs';

const { executablePath: binary, args } = JSON.parse(process.env.BROWSER);
let browser, driver;

const click = (selector) => browser.$(selector).click();
const until = (read, expected) => browser.waitUntil(async () => String(await read()) === String(expected));
const text = (selector, expected) => until(() => browser.$(selector).getText(), expected);
const count = (selector, expected) => until(() => browser.$$(selector).length, expected);
const shown = (selector, expected) => until(() => browser.$(selector).isDisplayed(), expected);
const opacity = (selector, expected) =>
  until(async () => (await browser.$(selector).getCSSProperty('opacity')).value, expected);
const addSamples = () => click('#samples').then(() => text('#count', '3 left'));

before(async () => {
  let port;
  ({ driver, port } = await startDriver());
  const capabilities = {
    browserName: 'chrome',
    'goog:chromeOptions': { binary, args: [...args, '--headless', '--window-size=1280,860'] },
  };
  browser = await remote({
    hostname: '127.0.0.1',
    port,
    logLevel: 'silent',
    baseUrl: process.env.AUTOWAIT_APP,
    capabilities,
  });
});

after(async () => {
  await browser.deleteSession();
  driver.kill();
});

beforeEach(async () => {
  await browser.deleteCookies();
  await browser.url('/');
  await shown('#empty', true);
});

it('add', async () => {
  await click('#addTodo');
  await count('#todos', 1);
  await text('#count', '1 left');
  await text('#toast', 'Added “Untitled”');
  await opacity('#toast', 1);
  await browser.$('#title').setValue('Buy milk');
  await click('#addTodo');
  await text('#count', '2 left');
  await text('#todos li:last-child .title', 'Buy milk');
});

it('archive', async () => {
  await addSamples();
  await click('#todos li:nth-child(2) input');
  await opacity('#todos li:nth-child(2)', 0.5);
  await text('#count', '2 left');
  await browser.$('#archiveName').setValue('Travel');
  await click('#archive');
  await text('h2', 'Travel');
  await text('#archives li', 'Book the ferry');
  await click('#back');
  await count('#todos li', 2);
});

it('delete', async () => {
  await addSamples();
  await click('.remove');
  await opacity('#confirm', 1);
  await text('#doomed', 'Water the ferns');
  await click('#delete');
  await shown('#spinner', true);
  await count('#todos li', 2);
  await shown('#spinner', false);
});

it('search', async () => {
  await addSamples();
  await browser.$('#search').setValue('fer');
  await count('#todos .title', 2);
  await browser.$('#search').setValue('zebra');
  await shown('#empty', true);
  await browser.keys(Array(5).fill('Backspace'));
  await count('#todos .title', 3);
});
