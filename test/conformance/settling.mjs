import assert from 'node:assert/strict';
import { test } from 'node:test';
import { serve } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { DRIVERS } from '../support/drivers.mjs';
import { assertPasses, mocha, project } from '../support/project.mjs';
import { CASES, PAGES } from './cases.mjs';

const SPECS = {
  page: `import { S, visit } from 'autowait/page';
    for (const name of NAMES) describe(name, () => {
      before(() => { visit('/' + name); });
      before(() => { S('#go')[0].click(); });
      it('has ended', () => expect(S('#out').text()).to.equal('ended'));
    });`,
  node: `import assert from 'node:assert/strict';
    import { browser, visit } from 'autowait';
    for (const name of NAMES) describe(name, () => {
      before(() => visit('/' + name));
      it('has ended', async () => {
        await browser.$('#go').click();
        const clicked = Date.now();
        const [text, at] = await browser.execute(() => [out.textContent, out.title]);
        assert.deepEqual([text, at <= clicked], ['ended', true]);
      });
    });`,
};

/** The same through a driver of the user's own. No host stands in front of the app there. */
const attached = (driver) => `import assert from 'node:assert/strict';
  ${DRIVERS[driver]}
  for (const name of NAMES) describe(name, () => {
    before(() => open('/' + name));
    it('has ended', async () => {
      await click('#go');
      const clicked = Date.now();
      const [text, at] = await read('[out.textContent, out.title]');
      assert.deepEqual([text, at <= clicked], ['ended', true]);
    });
  });`;

/** With no second look, which would hide a first wait that is early. */
export async function runCases(kind, names, args) {
  const { env } = await serve(PAGES);
  return mocha(
    project({ 'test/cases.mjs': (SPECS[kind] ?? attached(kind)).replace('NAMES', JSON.stringify(names)) }),
    [...args, '--autowait-second-look=false'],
    { env },
  );
}

export const CHOSEN = Object.keys(CASES).filter((name) => name.match(process.env.CASES));

export function testSettling(kind) {
  test(`${browser}: ${kind} specs wait for each kind of work, and for none that is endless`, async () => {
    const run = await runCases(kind, CHOSEN, [`--autowait-browser=${browser}`]);
    assertPasses(run, CHOSEN.length);
    assert.doesNotMatch(run.output, /no known cause/);
  });
}
