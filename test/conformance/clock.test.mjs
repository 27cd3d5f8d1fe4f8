import { test } from 'node:test';
import { html, serve } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { assertPasses, fixture, mocha, project } from '../support/project.mjs';
import { IN_NODE } from './ways-in.mjs';

const app = await serve({
  '/': html('<p id="today"></p><p id="out"></p><p id="fired"></p>', fixture('time/clock.app.js')),
});
const NAMES = 'clock, getText, user, visit';

for (const [way, entry, head, fastForward] of [
  ['a page spec', 'autowait/page', '', false],
  ['a Node spec', 'autowait', IN_NODE, true],
])
  test(`${browser}: the clock is set and advanced in ${way}`, async () => {
    const spec = (name) => `import { ${NAMES} } from '${entry}'; import { ${name} } from '../clock.js'; ${head}
      ${name}({ ${NAMES} });`;
    const folder = project({
      'package.json': '{ "type": "module" }',
      'clock.js': fixture('time/clock.js'),
      'test/a.js': spec('firstFile'),
      'test/b.js': spec('secondFile'),
    });
    const flags = [
      `--autowait-browser=${browser}`,
      `--autowait-fast-forward=${fastForward}`,
      '--autowait-second-look=false',
    ];
    assertPasses(await mocha(folder, flags, app), 6);
  });

test(`${browser}: a jump changes neither how a Node spec's date compares with the page's, nor what a click is`, async () => {
  const page = html(
    '<button>Go</button><p></p>',
    `onclick = ({ detail }) => setTimeout(() => document.querySelector('p').append(detail), 1400);`,
  );
  const folder = project({ 'test/a.mjs': fixture('time/spec-date.mjs') });
  assertPasses(await mocha(folder, [`--autowait-browser=${browser}`], await serve({ '/': page })), 1);
});
