import { describe, test } from 'node:test';
import { CASES } from '../conformance/cases.mjs';
import { CHOSEN, runCases } from '../conformance/settling.mjs';
import { DRIVERS } from '../support/drivers.mjs';
import { assertPasses } from '../support/project.mjs';

// Only the host can see an import().
const hasImport = (name) => JSON.stringify(CASES[name]).includes('import(');
const names = CHOSEN.filter((name) => !hasImport(name));
describe('drivers', { concurrency: true }, () => {
  for (const driver of Object.keys(DRIVERS))
    test(`${driver}: an attached driver waits for each kind of work, and for none that is endless`, async () =>
      assertPasses(await runCases(driver, names, ['--timeout=20000']), names.length));
});
