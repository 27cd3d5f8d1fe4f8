import assert from 'node:assert/strict';
import { test } from 'node:test';
import { expect } from 'chai';
import { expect as expect4 } from 'chai4';
import { load } from './load.mjs';

const { expectationOf, isTypo } = await load('core/steps/expectation');
const { findUnseenCall } = await load('core/steps/unseen-calls');

function errorOf(step) {
  try {
    step();
  } catch (error) {
    return error;
  }
  return assert.fail(`It passed: ${step}`);
}

test('an error tells whether its assertion wanted something there or gone', () => {
  for (const want of [expect, expect4]) {
    const STEPS = {
      presence: [
        () => want('Saving').to.equal('Saved'),
        () => want('Told to not save').to.contain('Saved'),
        () => want('').not.to.equal(''),
        () => want(null).to.exist,
        () => want(1).to.equal(2),
        () => want([]).to.have.lengthOf(1),
        () => want(0).to.be.above(0),
        () => assert.match('Saving', /Saved/),
        () => assert.deepEqual(['a'], ['a', 'b']),
      ],
      absence: [
        () => want(1).to.equal(0),
        () => want(3).to.equal(2),
        () => want('Failed').to.equal(''),
        () => want('Profile Failed').to.equal('Profile'),
        () => want('Failed').not.to.contain('Fail'),
        () => want(['a']).to.be.empty,
        () => want(['a']).to.eql([]),
        () => want({}).not.to.exist,
        () => assert.notEqual('Failed', 'Failed'),
        () => assert.doesNotMatch('Failed', /Fail/),
      ],
      unknown: [
        () => want(false).to.be.true,
        () => want(true).to.equal(false),
        () => assert.ok(false),
        () => [][0].text,
      ],
    };
    for (const [wants, steps] of Object.entries(STEPS))
      for (const step of steps) assert.equal(expectationOf(errorOf(step)).wants, wants, String(step));
  }
});

test('an error tells the pattern that its assertion looked for', () => {
  for (const step of [() => expect('a').to.match(/^Sa\/ved/i), () => assert.match('a', /^Sa\/ved/i)])
    assert.deepEqual(expectationOf(errorOf(step)).pattern, ['^Sa\\/ved', 'i']);
});

test('a typo is told from an element that is not there yet', () => {
  const errors = [
    errorOf(() => expect(1).to.eqaul(1)),
    errorOf(() => ({}).txet()),
    new ReferenceError('DONE is not defined'),
  ];
  const late = [errorOf(() => [][0].text), errorOf(() => JSON.parse('')), errorOf(() => expect(1).to.equal(2))];
  assert.deepEqual(
    [errors.map(isTypo), late.map(isTypo)],
    [
      [true, true, true],
      [false, false, false],
    ],
  );
});

test("a call for its effect may have acted, and so may any unknown call with the app's objects at hand", () => {
  for (const [source, reachedApp, call] of [
    [`() => expect(S('#a').text().trim()).to.equal('save()')`, true, undefined],
    [
      `function () { this.timeout(9); S('li').length.should.equal(2); assert.deepEqual(rows(), []); }`,
      false,
      undefined,
    ],
    [
      `async () => { const page = open(); checkRows(2); console.log(page.title()); await settled(); }`,
      false,
      undefined,
    ],
    [`() => { expect2(sut().store.getState().count).to.be.above(1).and.below(9); }`, true, undefined],
    [`async () => (0, import_chai.expect)(await (0, import_autowait.getText)('p')).to.equal('a')`, true, undefined],
    [`async () => assert.equal(await textOf('p'), await page.$eval('b', (b) => b.id))`, true, undefined],
    [`() => { sut().store.dispatch({ type: 'add' }); }`, true, 'dispatch'],
    [`() => expect(sut().counter.next()).to.equal(2)`, true, 'next'],
    [`() => { store.dispatch(add()); expect(S('p').text()).to.equal('2'); }`, false, 'dispatch'],
    [`async function () {\n const before = 1\n await addOrder(before)\n }`, false, 'addOrder'],
  ])
    assert.equal(findUnseenCall(source, reachedApp), call, source);
});
