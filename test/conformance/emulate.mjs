// The projects in which each way to reach a page runs the tests of emulate().
import { html, serve } from '../support/app.mjs';
import { fixture } from '../support/project.mjs';

export const NAMES = 'emulate, getText, user, visit';
// In print, Firefox lets no pointer reach a button.
const BODY = '<span id="read">Read</span><p id="scheme"></p><p id="line"></p><p id="facts"></p>';

export const SUITE = { 'package.json': '{ "type": "module" }', 'suite.js': fixture('emulate/suite.js') };
export const serveApp = () => serve({ '/': html(BODY, fixture('emulate/page.app.js')), '/ping': 'pong' });
