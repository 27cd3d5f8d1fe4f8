// Real libraries from npm, driven with no waits.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { build } from 'esbuild';
import { html, serve } from '../support/app.mjs';
import { assertPasses, fixture, mocha, project } from '../support/project.mjs';

const scripts = (...paths) =>
  paths
    .map((path) =>
      path.endsWith('.css')
        ? `<link rel="stylesheet" href="/node_modules/${path}">`
        : `<script src="/node_modules/${path}"></script>`,
    )
    .join('');
const answer = (body, type = 'application/json') =>
  `/slow?wait=250&type=${type}&body=${encodeURIComponent(typeof body === 'string' ? body : JSON.stringify(body))}`;
const JQUERY = 'jquery/dist/jquery.js';

const sources = project({
  'react.jsx': fixture('libraries/react.jsx'),
  'greeter.jsx': fixture('libraries/greeter.jsx'),
  'vue.js': fixture('libraries/vue.js'),
  'lazy.js': fixture('libraries/lazy.js'),
});
const { outputFiles } = await build({
  entryPoints: ['react.jsx', 'vue.js'].map((name) => join(sources, name)),
  outdir: '/',
  bundle: true,
  splitting: true,
  format: 'esm',
  jsx: 'automatic',
  write: false,
});
const late = (body) => (_, response) =>
  setTimeout(() => response.writeHead(200, { 'content-type': 'text/javascript' }).end(body), 200);

/** For each library: its page, the steps, and what must then hold. */
const LIBRARIES = {
  'bootstrap-modal': [
    html(`${scripts('bootstrap/dist/css/bootstrap.css', 'bootstrap/dist/js/bootstrap.bundle.js')}<button data-bs-toggle="modal" data-bs-target=".modal">open</button>
      <div class="modal fade" tabindex="-1"><div class="modal-dialog"><div class="modal-content"><b data-bs-dismiss="modal">close</b></div></div></div>`),
    [`S('button').click()`, `expect(S('.modal').is(':focus')).to.equal(true)`, `S('b').click()`],
    `expect(S('.modal-backdrop').length).to.equal(0)`,
  ],
  'bootstrap-collapse': [
    html(
      `${scripts('bootstrap/dist/css/bootstrap.css', 'bootstrap/dist/js/bootstrap.bundle.js')}<button data-bs-toggle="collapse" data-bs-target="p">open</button><p class="collapse">text</p>`,
    ),
    [`S('button').click()`],
    `expect(S('p').attr('class')).to.equal('collapse show')`,
  ],
  'jquery-ui': [
    html(
      `${scripts(JQUERY, 'jquery-ui-dist/jquery-ui.js')}<input>`,
      `$('input').autocomplete({ source: '${answer(['ant', 'anvil'])}' });`,
    ),
    [`user.type('input', 'an')`],
    `expect(S('.ui-menu-item:visible').length).to.equal(2)`,
  ],
  select2: [
    html(
      `${scripts(JQUERY, 'select2/dist/js/select2.js', 'select2/dist/css/select2.css')}<select style="width: 200px"></select>`,
      `$('select').select2({ ajax: { url: '${answer({ results: [{ id: 7, text: 'Oslo' }] })}', delay: 250 } });`,
    ),
    [`user.click('.select2-selection')`, `user.type('.select2-search__field', 'os')`, `user.press('Enter')`],
    `expect(S('select').val()).to.equal('7')`,
  ],
  datatables: [
    html(
      `${scripts(JQUERY, 'datatables.net/js/dataTables.js')}<table><thead><tr><th>City</table>`,
      `new DataTable('table', { ajax: '${answer({ data: [['Oslo'], ['Lima']] })}', searchDelay: 300 });`,
    ),
    [`expect(S('tbody tr').length).to.equal(2)`, `user.type('input', 'li')`],
    `expect(S('tbody').text()).to.equal('Lima')`,
  ],
  htmx: [
    html(
      `${scripts('htmx.org/dist/htmx.js')}<button hx-get="${answer('<b>swapped</b>', 'text/html')}" hx-trigger="click delay:200ms" hx-swap="innerHTML swap:200ms" hx-target="p">get</button><p></p>`,
    ),
    [`S('button').click()`],
    `expect(S('p b').text()).to.equal('swapped')`,
  ],
  angularjs: [
    html(
      `${scripts('angular/angular.js')}<div ng-app="app"><button ng-click="get()">get</button><p>{{ text }}</p>{{ ticks }}</div>`,
      fixture('libraries/angular.app.js'),
    ),
    [`S('button').click()`],
    `expect(S('p').text()).to.equal('digested')`,
  ],
  react: [
    '<div id="app"></div><script type="module" src="/react.js"></script>',
    [`S('a')[0].click()`, `expect(S('h1').text()).to.equal('Hello')`, `user.type('input', 'Ada')`],
    `expect(S('h1').text()).to.equal('Hello Ada')`,
  ],
  vue: [
    '<style>.v-leave-active, .v-enter-active { transition: opacity 200ms } .v-leave-to, .v-enter-from { opacity: 0 }</style><div id="app"></div><script type="module" src="/vue.js"></script>',
    [`S('a')[0].click()`],
    `expect([S('h1').text(), S('h1').css('opacity')]).to.eql(['loaded', '1'])`,
  ],
};

const entries = Object.entries(LIBRARIES);
const app = await serve({
  '/': '',
  ...Object.fromEntries(entries.map(([name, [page]]) => [`/${name}`, page])),
  ...Object.fromEntries(outputFiles.map(({ path, text }) => [path, late(text)])),
});
const suites = entries.map(
  ([name, [, steps, check]]) =>
    `describe('${name}', () => { ${[`visit('/${name}')`, ...steps].map((step) => `before(() => { ${step}; });`).join('\n')} it('works', () => { ${check}; }); });`,
);
const folder = project({ 'test/a.js': `import { user, visit } from 'autowait/page';\n${suites.join('\n')}` });

test('they need no waits', async () => assertPasses(await mocha(folder, [], app), entries.length));
test('they need none in real time', async () =>
  assertPasses(await mocha(folder, ['--autowait-fast-forward=false'], app), entries.length));
test('they all fail with the waiting off', async () => {
  const { stats } = await mocha(folder, ['--autowait-wait=false', '--autowait-timeout=2000'], app);
  assert.deepEqual([stats.passes, stats.failures], [0, entries.length]);
});
