import { testAsInATab } from './as-in-a-tab.mjs';
import { testFileHelpers } from './file-helpers.mjs';
import { testHelpers } from './helpers.mjs';
import { testInput } from './input.mjs';
import { testLifetime } from './lifetime.mjs';
import { testNextFrame } from './next-frame.mjs';
import { testRunnerPages } from './runner-pages.mjs';
import { testSecondLook } from './second-look.mjs';
import { testSettling } from './settling.mjs';
import { testStorage } from './storage.mjs';

/** What every browser must do alike. */
export function testConformance(browser) {
  testSettling(browser);
  testNextFrame(browser);
  testSecondLook(browser);
  testHelpers(browser);
  testInput(browser);
  testFileHelpers(browser);
  testAsInATab(browser);
  testRunnerPages(browser);
  testStorage(browser);
  testLifetime(browser);
}
