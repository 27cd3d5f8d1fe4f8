import { SPECS_KEY } from '../../core/protocol/index.js';
import { HELPERS } from '../../helpers/names.js';

/** The page's side of the bundle, in code. */
export const BUNDLE = `globalThis[Symbol.for("${SPECS_KEY}")]`;

const INTERFACE =
  'describe context it specify before after beforeEach afterEach suite test setup teardown suiteSetup suiteTeardown xit xdescribe xcontext xspecify'.split(
    ' ',
  );

/** Where Web Test Runner's commands look for their server. */
const COMMAND_SOCKET = '/__web-dev-server__web-socket.js';

/** Modules that the page has already. */
export const VIRTUAL: Record<string, string> = {
  'autowait/page': `export const { ${HELPERS} } = ${BUNDLE}.helpers;`,
  'autowait/globals': '',
  [COMMAND_SOCKET]: `export const sendMessageWaitForResponse = ${BUNDLE}.answerCommand; export function sendMessage() {}`,
  // Each file has its own interface, so these look for it when they are called.
  mocha: `const late = (name) => Object.assign((...args) => globalThis[name](...args), {
      only: (...args) => globalThis[name].only(...args), skip: (...args) => globalThis[name].skip(...args) });
    ${INTERFACE.map((name) => `export const ${name} = late("${name}");`).join('')}
    export const { Suite, Test, Hook, Runnable, Context } = globalThis.Mocha;
    export default globalThis.Mocha;`,
};

const CHAI = 'require("supplied:chai")';
const GLOBALS = [
  {
    pattern: /\b(chai|expect|assert)\b/,
    code: `provide("chai", ${CHAI}); provide("expect", ${CHAI}.expect); provide("assert", ${CHAI}.assert);`,
  },
  // This one adds to every object, so code that has its own `should` must not set it off.
  {
    pattern:
      /\bshould\s*\.\s*(an?|always|be|contains?|deep|eql?|equals?|eventually|exist|fail|has|have|includes?|match|not|respondTo|satisfy|throw|to)\b/,
    code: `provide("should", ${CHAI}.should());`,
  },
  { pattern: /\bsinon\b/, code: `const sinon = require("supplied:sinon"); provide("sinon", sinon.default ?? sinon);` },
];

/** The code for what a spec may use undeclared. A library goes into the bundle only if some file names it. */
export function globalsFor(sources: string[]): string {
  const named = GLOBALS.filter(({ pattern }) => sources.some((source) => pattern.test(source)));
  return named.map(({ code }) => code).join('');
}

/** chai's plugins for jQuery look for it among the globals. Other code would take that for a sign of the real one. */
export function jQueryFor(inputs: string[]): string {
  const isWanted = inputs.some((path) => /chai-jq|jq\w*-chai/.test(path));
  return isWanted ? `${BUNDLE}.provide("jQuery", ${BUNDLE}.ownJQuery());` : '';
}

/** Web Test Runner's commands refuse to work in a page whose URL names no session. */
export function sessionFor(inputs: string[]): string {
  const isWanted = inputs.some((path) => path.replaceAll('\\', '/').endsWith(COMMAND_SOCKET));
  return isWanted
    ? `{ const url = new URL(location); url.searchParams.set("wtr-session-id", "autowait"); history.replaceState(null, "", url); }`
    : '';
}
