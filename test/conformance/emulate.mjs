// The projects in which each way to reach a page runs the tests of emulate().
import { html, serve } from '../support/app.mjs';
import { fixture } from '../support/project.mjs';

const NAMES = 'emulate, getText, user, visit';
// In print, Firefox lets no pointer reach a button.
const BODY = '<span id="read">Read</span><p id="scheme"></p><p id="line"></p><p id="facts"></p>';

export const SUITE = { 'package.json': '{ "type": "module" }', 'suite.js': fixture('emulate/suite.js') };
export const serveApp = () => serve({ '/': html(BODY, fixture('emulate/page.app.js')), '/ping': 'pong' });

/** Two spec files of three tests in all, which take the helpers from `entry`. */
export function specs(prefix, entry, browser, head = '') {
  const spec = (name) => `import { ${NAMES} } from '${entry}'; import { ${name} } from '../suite.js'; ${head}
    ${name}({ ${NAMES} }, '${browser}');`;
  return { [`test/${prefix}-a.js`]: spec('firstFile'), [`test/${prefix}-b.js`]: spec('secondFile') };
}
