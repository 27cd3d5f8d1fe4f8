import type { Browser } from './browser.js';
import { WebDriverError } from './webdriver.js';
import { zip } from './zip.js';

const MANIFEST = {
  manifest_version: 2,
  name: 'autowait',
  version: '1.0',
  // With an id, a second install replaces the first.
  browser_specific_settings: { gecko: { id: 'preload@autowait' } },
  content_scripts: [{ matches: ['*://*/*'], js: ['preload.js'], run_at: 'document_start', world: 'MAIN' }],
};

/** Runs `source` ahead of the scripts of each later top page, at any origin. WebKit has no way to do that. */
export async function preload(browser: Browser, source: string): Promise<void> {
  await browser.devtools('Page.addScriptToEvaluateOnNewDocument', { source });
  if (browser.name !== 'firefox') return;
  const addon = zip({ 'manifest.json': Buffer.from(JSON.stringify(MANIFEST)), 'preload.js': Buffer.from(source) });
  try {
    await browser.driver.send('POST', '/moz/addon/install', { addon, temporary: true });
  } catch (error) {
    // A grid or a policy may allow no add-ons. Such pages then get the probe once they have loaded.
    if (!(error instanceof WebDriverError && /^(unknown|unsupported)/.test(error.code))) throw error;
  }
}
