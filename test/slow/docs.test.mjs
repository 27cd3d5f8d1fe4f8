// The docs' examples, run against the example app.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { locate } from '../../scripts/browsers.mjs';
import { example, exampleServer } from '../support/example.mjs';
import { assertPasses, mocha, project, ROOT, write } from '../support/project.mjs';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];
const blocksOf = (language) =>
  PAGES.flatMap((page) =>
    [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code),
  );

const server = await exampleServer();
const local = (code) => code.replaceAll('http://localhost:3000', server.AUTOWAIT_APP);
const configs = blocksOf('js').filter((code) => code.startsWith('// autowait.config.mjs'));
const specs = blocksOf('js').filter((code) => /\bit\(/.test(code));

test('each spec passes', async () => {
  const files = Object.fromEntries(specs.map((code, index) => [`test/${index}.mjs`, local(code)]));
  const folder = project({ ...files, 'autowait.config.mjs': local(configs.find((code) => code.includes('tasks'))) });
  const env = { CHROME_BIN: locate('chrome') };
  const count = (codes) => codes.join('').match(/\bit\(/g).length;
  // One brings its own browser.
  const attached = Object.keys(files).find((name) => files[name].includes('attach('));
  assertPasses(await mocha(folder, [attached], { env }), 1);
  assertPasses(await mocha(folder, ['--ignore', attached]), count(specs) - 1);
});

test('each config file works', async () => {
  for (const code of configs) {
    const folder = write(example(), { 'autowait.config.mjs': local(code) });
    assertPasses(await mocha(folder, ['-g', 'Adds todo', 'test/add.spec.js'], { env: server }), 1);
  }
});

test('the only other script is the one that the tests of runner pages run', () => {
  const others = blocksOf('js').filter((code) => !specs.includes(code) && !configs.includes(code));
  assert.deepEqual(
    others.map((code) => code.split('\n')[0]),
    ['// gulpfile.mjs'],
  );
});

test("the workflow's command writes what it uploads", async () => {
  const [workflow] = blocksOf('yaml');
  const flags = /npx mocha --require autowait (.*?)\n +- /s
    .exec(workflow)[1]
    .replace(/\$\{\{.*?\}\}/, '1')
    .split(/\s+/);
  const folder = example();
  assert.equal(
    (
      await mocha(
        folder,
        flags.map((flag) => flag.replace(/^--reporter$/, '-R')),
      )
    ).code,
    0,
  );
  assert.deepEqual(readdirSync(join(folder, 'autowait-results')), ['junit.xml', 'timeline.html']);
});

test('each flag is a setting, and each link leads somewhere', () => {
  const settings = read('src/node/settings/index.ts').toLowerCase();
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  for (const page of PAGES) {
    for (const [, flag] of read(page).matchAll(/--autowait-([a-z-]+)/g))
      assert.ok(settings.includes(`  ${flag.replaceAll('-', '')}: [`), `${page}: ${flag}`);
    for (const [link, file, anchor] of read(page).matchAll(/\]\((?!http)([^#)]*)#?([^)]*)\)/g)) {
      const anchors = anchorsOf(file ? join(dirname(page), file) : page);
      assert.ok(!anchor || anchors.includes(anchor), `${page}: ${link}`);
    }
  }
});
