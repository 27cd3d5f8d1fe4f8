import assert from 'node:assert/strict';
import { test } from 'node:test';
import { serve } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { DRIVERS } from '../support/drivers.mjs';
import { assertPasses, fixture, mocha, project, withEnv } from '../support/project.mjs';
import { casePages, CASES } from './cases.mjs';

/**
 * `kind` is page, node, or the name of a driver of the user's own, where no host stands in front of the app.
 * There is no second look, which would hide a first wait that is early.
 */
export async function runCases(kind, names, args) {
  const files =
    kind in DRIVERS
      ? { 'driver.mjs': DRIVERS[kind], 'test/cases.mjs': fixture('settling/attached.mjs') }
      : { 'test/cases.mjs': fixture(`settling/${kind}.mjs`) };
  return mocha(
    project(files),
    [...args, '--autowait-second-look=false'],
    withEnv(await serve(casePages()), { NAMES: names }),
  );
}

/** The variable CASES can hold a pattern for the names of the cases to run. */
export const CHOSEN = Object.keys(CASES).filter((name) => name.match(process.env.CASES));
assert.ok(CHOSEN.length > 0, `CASES=${process.env.CASES} matches no name in cases.mjs.`);

export function testSettling(kind) {
  test(`${browser}: ${kind} specs wait for each kind of work, and for none that is endless`, async () => {
    const run = await runCases(kind, CHOSEN, [`--autowait-browser=${browser}`]);
    assertPasses(run, CHOSEN.length);
    assert.doesNotMatch(run.output, /no known cause/);
  });
}
