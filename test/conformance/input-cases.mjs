import { html } from '../support/app.mjs';
import { fixture } from '../support/project.mjs';

export const CONTROLS = html(fixture('input/controls.html'), fixture('input/controls.app.js'));

export const DRAGS = { page: html(fixture('input/drags.html')), spec: fixture('input/drags.js'), tests: 5 };

export const FILES = { 'a list.txt': 'milk', 'data/é.csv': 'tea', 'each-input.js': fixture('input/each-input.js') };

/** For a folder beside FILES. */
export const inputSpec = (trusted, dropIsTrusted, hasOneButton = false) =>
  `import * as helpers from 'autowait/page'; import { testEachInput } from '../each-input.js';
  testEachInput(helpers, ${trusted}, ${dropIsTrusted}, ${hasOneButton});`;
export const INPUT_TESTS = 18;
