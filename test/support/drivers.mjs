// The head of a spec that brings its own driver, and attaches it. Each defines open, click, read and textOf.
import { locate } from '../../scripts/browsers.mjs';
import { CHROME } from './driver.mjs';

const { binary, args } = CHROME['goog:chromeOptions'];
const LAUNCH = JSON.stringify({ executablePath: binary, args });

const ofPage = (name, launcher, click, textOf) => `import { attach } from 'autowait';
  import { ${launcher} } from '${name}-core';
  let browser, page;
  before(async function () { this.timeout(0); browser = await ${launcher === 'launch' ? 'launch' : `${launcher}.launch`}(${LAUNCH}); page = await browser.newPage(); await attach(page); });
  after(function () { this.timeout(0); return browser.close(); });
  const open = (path) => page.goto(process.env.AUTOWAIT_APP + path), read = (code) => page.evaluate(code);
  const click = (selector) => ${click}, textOf = async (selector) => ${textOf};`;

export const DRIVERS = {
  'selenium-webdriver': `import { attach } from 'autowait';
    import { Builder, By } from 'selenium-webdriver';
    import chrome from 'selenium-webdriver/chrome.js';
    let driver;
    before(async function () {
      this.timeout(0);
      const options = new chrome.Options().setChromeBinaryPath(${JSON.stringify(binary)}).addArguments(...${JSON.stringify(args)});
      const service = new chrome.ServiceBuilder(${JSON.stringify(locate('chromedriver'))});
      driver = await new Builder().forBrowser('chrome').setChromeOptions(options).setChromeService(service).build();
      await attach(driver);
    });
    after(function () { this.timeout(0); return driver.quit(); });
    const open = (path) => driver.get(process.env.AUTOWAIT_APP + path), read = (code) => driver.executeScript('return ' + code);
    const click = (selector) => driver.findElement(By.css(selector)).click(), textOf = (selector) => driver.findElement(By.css(selector)).getText();`,
  puppeteer: ofPage('puppeteer', 'launch', 'page.click(selector)', 'page.$eval(selector, (one) => one.textContent)'),
  playwright: ofPage(
    'playwright',
    'chromium',
    'page.locator(selector).click()',
    'page.locator(selector).textContent()',
  ),
};
