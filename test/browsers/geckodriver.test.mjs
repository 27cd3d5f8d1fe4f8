// The same WebDriver requests go to Firefox alone and through geckodriver, and must get the same answers.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { GeckoProtocol, WebDriverProtocol } from '@wdio/protocols';
import { locate } from '../../scripts/browsers.mjs';
import { html, serve } from '../support/app.mjs';
import { assertPasses, fixture, mocha, project } from '../support/project.mjs';
import { zip } from '../support/zip.mjs';

const PAGE = html(fixture('firefox/elements.html'), `host.attachShadow({ mode: 'open' }).innerHTML = '<b>shadow</b>';`);
const ADD_ON = zip({
  'manifest.json': JSON.stringify({
    manifest_version: 2,
    name: 'Empty',
    version: '1.0',
    browser_specific_settings: { gecko: { id: 'empty@example.org' } },
  }),
});

async function answers(app, flags) {
  const requests = fileURLToPath(new URL('./webdriver-requests.mjs', import.meta.url));
  const folder = project({
    'empty.xpi': ADD_ON,
    'test/a.mjs': `import { browser } from 'autowait';
      import { record } from ${JSON.stringify(requests)};
      it('sends each request', () => record(browser, 'answers.json')).timeout(120000);`,
  });
  const run = await mocha(folder, ['--autowait-browser=firefox', ...flags], app);
  assertPasses(run, 1);
  return JSON.parse(readFileSync(join(folder, 'answers.json'), 'utf8'));
}

test("Firefox alone answers each of WebdriverIO's commands as geckodriver does", async () => {
  const app = await serve({ '/': PAGE, '/next': html('next') });
  const theirs = await answers(app, [`--autowait-driver=${locate('geckodriver')}`]);
  const ours = await answers(app, []);
  assert.deepEqual(ours, theirs);

  const unsent = Object.entries({ ...WebDriverProtocol, ...GeckoProtocol })
    .flatMap(([path, methods]) => Object.keys(methods).map((method) => `${method} ${path}`))
    .filter((route) => !ours.some(({ request }) => new RegExp(`^${route.replace(/:\w+/g, '[^/]+')}$`).test(request)));
  assert.deepEqual(unsent, []);
});
