import assert from 'node:assert/strict';
import { test } from 'node:test';
import Mocha from 'mocha';
import { load } from './load.mjs';

const { precedesTeardown } = await load('core/steps/teardown');

test('it is known of each step whether a teardown hook comes next', async () => {
  const mocha = new Mocha({ reporter: function Silent() {} });
  const seen = [];
  const step = () =>
    function () {
      seen.push({ isTeardown: this.test.title.startsWith('"after'), foretold: precedesTeardown(this.test) });
    };
  const suiteOf = (parent, hooks) => {
    const suite = Mocha.Suite.create(parent, 'suite');
    for (const hook of hooks) suite[hook](step());
    for (const title of ['a', 'b']) suite.addTest(new Mocha.Test(title, step()));
    return suite;
  };
  const SETS = [
    [],
    ['afterEach'],
    ['afterAll', 'afterAll'],
    ['beforeAll', 'beforeEach', 'afterEach', 'afterEach', 'afterAll'],
  ];
  for (const outer of SETS) for (const inner of SETS) suiteOf(suiteOf(mocha.suite, outer), inner);
  await new Promise((resolve) => mocha.run(resolve));
  assert.ok(seen.length > 100);
  assert.deepEqual(
    seen.map(({ foretold }) => foretold),
    seen.map((_, index) => seen[index + 1]?.isTeardown ?? false),
  );
});
