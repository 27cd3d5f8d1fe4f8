// A suite whose module exports `firstFile` and `secondFile`, as the spec files of each way to reach a page.
import { runnerPage } from './app.mjs';

const IN_NODE = `import * as chai from 'chai'; Object.assign(globalThis, chai);`;

const FILES = { a: 'firstFile', b: 'secondFile' };
const each = (pathOf, textOf) =>
  Object.fromEntries(Object.entries(FILES).map(([letter, name]) => [pathOf(letter), textOf(name)]));

/** Each function gets the helpers that `names` lists, and `argument`. */
export function twoSpecs(kind, names, argument, head = '') {
  const imports = `import { ${names} } from '${kind === 'page' ? 'autowait/page' : 'autowait'}'; ${kind === 'page' ? '' : IN_NODE}`;
  return each(
    (letter) => `test/${kind}-${letter}.js`,
    (name) =>
      `${imports} ${head} import { ${name} } from '../suite.js'; ${name}({ ${names} }, ${JSON.stringify(argument)});`,
  );
}

export function twoRunnerPages(argument) {
  return each(
    (letter) => `test/${letter}.html`,
    (name) =>
      runnerPage(
        `import('../suite.js').then((suite) => { suite.${name}(autowait, ${JSON.stringify(argument)}); mocha.run(); });`,
      ),
  );
}
