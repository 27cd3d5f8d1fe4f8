import { test } from 'node:test';
import { browser } from '../support/browser.mjs';
import { checkFileHelpers } from './file-helpers.mjs';

test(`${browser}: stubs, downloads, the viewport and logins last as long as they should, in both kinds of spec`, () =>
  checkFileHelpers(browser));
