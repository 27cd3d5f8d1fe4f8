// What a user gets: only the packed files, and the types.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { serve, SLOW_NODE_SPEC, SLOW_PAGE, SLOW_SPEC } from '../support/app.mjs';
import { fixture, project, ROOT, start } from '../support/project.mjs';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

function installed(files) {
  const folder = project(files);
  for (const name of ['package.json', 'dist'])
    cpSync(join(ROOT, name), join(folder, 'node_modules/autowait', name), { recursive: true });
  return folder;
}

test('the package accepts each Node from the oldest that it needs, and not only the latest patches', () => {
  const { satisfies } = createRequire(join(ROOT, 'node_modules/@puppeteer/browsers/package.json'))('semver');
  const { engines } = JSON.parse(read('package.json'));
  const versions = ['18.20.8', '20.18.1', '22.22.0', '24.16.0', '25.0.0'];
  assert.deepEqual(
    versions.filter((version) => satisfies(version, engines.node)),
    versions.slice(1),
  );
});

test('the built files run from an ESM project, with an older chai of its own', async () => {
  const files = {
    'package.json': '{ "type": "module" }',
    'test/a.js': `${SLOW_SPEC} it('has its chai', () => expect(chai.version).to.match(/^4/));`,
    'test/b.cjs': SLOW_NODE_SPEC,
  };
  const folder = installed(files);
  cpSync(join(ROOT, 'node_modules/chai4'), join(folder, 'node_modules/chai'), { recursive: true });
  const { env } = await serve({ '/': SLOW_PAGE });
  const { output } = await start(
    folder,
    [join(ROOT, 'node_modules/mocha/bin/mocha.js'), '--require', './node_modules/autowait/dist/index.js'],
    env,
  ).ended;
  assert.match(output, /3 passing/);
});

for (const type of ['module', 'commonjs']) {
  test(`the types work in a ${type} project`, () => {
    const folder = installed({
      'package.json': JSON.stringify({ type }),
      'tsconfig.json': JSON.stringify({
        compilerOptions: {
          strict: true,
          noEmit: true,
          skipLibCheck: true,
          module: 'nodenext',
          types: ['mocha', 'autowait/globals'],
        },
      }),
      'page.ts': fixture('types/page.ts'),
      'node.ts': fixture('types/node.ts'),
    });
    assert.equal(
      execFileSync(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc')], {
        cwd: folder,
        encoding: 'utf8',
      }),
      '',
    );
  });
}

const helpers = ['src/helpers/index.ts', 'src/web/helpers/index.ts'].flatMap((file) =>
  read(file).match(/(?<=\{ |, )\w+(?=,| \})/g),
);

test('a Node test can import each name that a page spec can', async () => {
  const inNode = await import('../../dist/page.js');
  for (const name of helpers) assert.throws(inNode[name], /works only in a page spec/);
});

test('the docs name every setting and every helper', () => {
  const settings = [...read('src/node/settings/index.ts').matchAll(/^ {2}(\w+): \[/gm)].map(([, name]) => name);
  assert.ok(settings.length > 30 && helpers.length > 10);
  assert.deepEqual(
    settings.filter((name) => !read('docs/settings.md').includes(`| \`${name}\``)),
    [],
  );
  assert.deepEqual(
    helpers.filter((name) => !read('docs/api.md').includes(`\`${name}`)),
    [],
  );
});
