#!/usr/bin/env node
import { parseArgs } from 'node:util';
import { serve } from './node/serve/index.js';
import { readConfigFile } from './node/settings/config-file.js';
import { readSettings } from './node/settings/index.js';
import { AutowaitError } from './core/text/errors.js';

const USAGE = `Usage: autowait serve SPECS... [--ui=bdd] [--autowait-NAME=value]

Prints a URL that runs page specs or a runner page in any browser, for debugging.
SPECS are files, folders or globs. To run the tests headless: mocha --require autowait`;

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    strict: false,
    options: { ui: { type: 'string' }, help: { type: 'boolean', short: 'h' } },
  });
  const [command, ...specs] = positionals;
  if (values.help) return console.log(USAGE);
  const unknown = Object.keys(values).find((name) => name !== 'ui' && !name.startsWith('autowait-'));
  if (unknown)
    throw new AutowaitError(`Unknown flag --${unknown}. A setting is written --autowait-${unknown}=value.\n\n${USAGE}`);
  if (command !== 'serve') throw new AutowaitError(command ? `Unknown command "${command}".\n\n${USAGE}` : USAGE);
  await serve(specs, readSettings(values, process.env, await readConfigFile()), String(values.ui ?? 'bdd'));
}

main().catch((error: unknown) => {
  console.error(error instanceof AutowaitError ? error.message : error);
  process.exit(1);
});
