import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { serve, SLOW_PAGE } from '../support/app.mjs';
import { assertFails, assertPasses, mocha, project, ROOT, start } from '../support/project.mjs';

const init = (folder, ...args) => start(folder, [join(ROOT, 'dist/cli.js'), 'init', ...args]).ended;

test('init writes a spec that passes against the app, and fails where no page is', async () => {
  const { url } = await serve({ "/it's/": SLOW_PAGE });
  const served = project();
  assert.match((await init(served, `${url}/it's/`)).output, /Run: npx mocha --require autowait\n/);
  assertPasses(await mocha(served), 1);
  assertFails(await mocha(served, [`--autowait-app=${url}/nothing`]), /its status: expected 404/);

  const built = project({ 'package.json': '{ "type": "module" }', 'public/index.html': 'Hello' });
  await init(built);
  assertPasses(await mocha(built), 1);
});

test('init overwrites nothing, and writes nothing for an app that it cannot find', async () => {
  const files = { 'autowait.config.json': '{}', 'test/app.spec.mjs': '// mine', 'www/index.html': '' };
  const folder = project(files);
  assert.match((await init(folder)).output, /Kept autowait.config.json. Set "app" in it to www\nKept test/);
  for (const [name, text] of Object.entries(files)) assert.equal(readFileSync(join(folder, name), 'utf8'), text);
  assert.equal(readdirSync(folder).length, 4);

  const empty = project();
  for (const [args, cause] of [
    [[], /Found no index\.html.*Name your app/],
    [['nowhere'], /is not a folder/],
    [['ftp://a'], /must be an http or https URL/],
    [['http://me:secret@127.0.0.1:9'], /holds a password/],
  ])
    assertFails(await init(empty, ...args), cause);
  assert.deepEqual(readdirSync(empty), ['package.json']);
});
