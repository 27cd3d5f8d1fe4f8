#!/usr/bin/env node
import { parseArgs } from 'node:util';
import { startHunt } from './node/hunt/command.js';
import { installedMochaFolder } from './node/mocha/find.js';
import { init } from './node/init/index.js';
import { serve } from './node/serve/index.js';
import { readConfigFile } from './node/settings/config-file.js';
import { readSettings } from './node/settings/index.js';
import { Expected } from './node/settings/values.js';
import { AutowaitError } from './core/text/errors.js';

const USAGE = `Usage:
  autowait init [APP]
      Writes a config file and a first spec, and overwrites nothing. APP is a URL or a folder.
  autowait serve SPECS... [--ui=bdd] [--autowait-NAME=value]
      Prints a URL that runs page specs or a runner page in any browser, for debugging.
      SPECS are files, folders or globs.
  autowait hunt [MOCHA'S ARGUMENTS] [--autowait-hunt-budget=300s]
      Runs the suite in other orders of its answers and tests, and names the races that fail it.
      Exits with 1 for a race, 0 for none, and 2 if it could not look.

To run the tests headless: mocha --require autowait`;

const [first, ...rest] = process.argv.slice(2);

async function main(): Promise<void> {
  if (first === 'hunt' && !rest.includes('--help') && !rest.includes('-h'))
    process.exit(await startHunt(installedMochaFolder(), rest));
  const { values, positionals } = parseArgs({
    strict: false,
    options: { ui: { type: 'string' }, help: { type: 'boolean', short: 'h' } },
  });
  const [command, ...specs] = positionals;
  if (values.help) return console.log(USAGE);
  const unknown = Object.keys(values).find((name) => name !== 'ui' && !name.startsWith('autowait-'));
  if (unknown)
    throw new AutowaitError(`Unknown flag --${unknown}. A setting is written --autowait-${unknown}=value.\n\n${USAGE}`);
  if (command !== 'serve' && command !== 'init')
    throw new AutowaitError(command ? `Unknown command "${command}".\n\n${USAGE}` : USAGE);
  const config = await readConfigFile();
  const settings = readSettings(values, process.env, config);
  if (command === 'init') await init(specs[0], settings, config);
  else await serve(specs, settings, String(values.ui ?? 'bdd'));
}

main().catch((error: unknown) => {
  if (error instanceof Expected) console.error(`The app must be ${error.message}, or a folder.`);
  else console.error(error instanceof AutowaitError ? error.message : error);
  process.exit(first === 'hunt' ? 2 : 1);
});
