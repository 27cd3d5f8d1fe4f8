import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import { fromKarma, readKarma } from './karma.js';
import type { Foreign, Migration } from './migration.js';
import { fromWebTestRunner } from './web-test-runner.js';

const CONFIG = /^(karma\.conf(ig)?|web-test-runner\.config)\.[cm]?js$/;

/** The config file of Karma or Web Test Runner, if the project has one. */
export function findOtherConfig(): string | undefined {
  return readdirSync('.').find((name) => CONFIG.test(name));
}

export async function migrate(path: string): Promise<Migration> {
  const migration: Migration = { settings: {}, mocha: { require: 'autowait' }, files: {}, left: [] };
  try {
    const { default: exported } = (await import(pathToFileURL(resolve(path)).href)) as Foreign;
    if (path.startsWith('karma')) fromKarma(await readKarma(exported), migration);
    else fromWebTestRunner(await exported, migration);
  } catch (error) {
    throw new AutowaitError(
      `Could not read ${path}: ${messageOf(error).split('\n')[0]}\nInstall what it imports, and run this again. To start without it, name your app: npx autowait init http://localhost:3000`,
    );
  }
  return migration;
}
