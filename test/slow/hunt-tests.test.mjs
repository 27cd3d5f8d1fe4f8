import assert from 'node:assert/strict';
import { test } from 'node:test';
import { freePort } from '../support/app.mjs';
import { assertPasses, configured, fixture, mocha, project } from '../support/project.mjs';
import { hunt, replaysOf, suite } from '../support/races.mjs';

test('tests that lean on others are named, against a server that starts afresh', async () => {
  const port = await freePort();
  const spec = (title, path, count) =>
    `describe('${title}', () => { it('sees ${count}', async () => { await visit('${path}'); expect(S('p').text()).to.equal('${count}'); }); it('idles', () => {}); });`;
  const head = `import { visit } from 'autowait/page';`;
  const folder = project({
    ...configured({ app: `http://127.0.0.1:${port}`, start: `node server.mjs ${port}` }),
    'server.mjs': fixture('hunt/server.mjs'),
    'test/a.js': head + spec('empty', '/', 0) + spec('adding', '/add', 1),
    'test/b.js': head + spec('later', '/', 1),
  });
  const run = await hunt(folder, [], {});
  assert.match(run.stdout, /"later sees 1" \(test\/b.js\) fails unless it runs after "adding sees 1" \(test\/a.js\)\./);
  assert.match(run.stdout, /"empty sees 0" \(test\/a.js\) fails when it runs after "adding sees 1" \(test\/a.js\)\./);
  for (const flag of replaysOf(run)) assert.equal((await mocha(folder, [flag])).stats.failures, 1);
  assertPasses(await mocha(folder), 6);
});

test('a suite that fails, or fails at random, is called that, and bad input ends with 2', async () => {
  const plain = (body) => project({ 'test/a.js': `let runs = 0; it('a', () => { ${body} });` });
  const broken = await hunt(plain(`throw new Error('no');`));
  assert.match(broken.stdout, /fails in its ordinary order, so it was not hunted.*"a" \(test\/a.js\): no/s);
  const random = await hunt(plain(`if (runs++ === 0) throw new Error('Pending:\\n  - one');`));
  assert.match(random.stdout, /"a" \(test\/a.js\) fails at random.*Pending: one.*no races, and 1 test that fails at/s);
  const late = await hunt(suite('&mended'), ['--autowait-hunt-budget=2']);
  assert.match(late.stdout, /did not get to:.*test\/timer.mjs: all orders of its answers/s);
  const [empty, flag] = [await hunt(project()), await hunt(plain(''), ['--autowait-hunt-budgte=1'])];
  assert.deepEqual(
    [broken, random, late, empty, flag].map(({ code }) => code),
    [2, 1, 2, 2, 2],
  );
  assert.match(
    (await mocha(plain(''), ['--autowait-replay=1_abc'])).output,
    /the whole word that `autowait hunt` has printed/,
  );
});
