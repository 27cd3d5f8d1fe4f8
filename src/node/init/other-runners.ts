import { readdirSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import { fromKarma, readKarma } from './karma.js';
import type { Foreign, Migration } from './migration.js';
import { fromWebTestRunner } from './web-test-runner.js';

const CONFIG = /^(karma\.conf(ig)?|web-test-runner\.config)\.[cm]?js$/;

/** The config file of Karma or Web Test Runner, if the project has one. It may be one folder down. */
export function findOtherConfig(): string | undefined {
  const folders = readdirSync('.', { withFileTypes: true }).filter(
    (one) => one.isDirectory() && !/^(\.|node_modules$)/.test(one.name),
  );
  const below = folders.flatMap(({ name: folder }) => readdirSync(folder).map((name) => `${folder}/${name}`));
  return [...readdirSync('.'), ...below].find((path) => CONFIG.test(basename(path)));
}

export async function migrate(path: string): Promise<Migration> {
  const migration: Migration = { settings: {}, mocha: { require: 'autowait' }, files: {}, left: [] };
  try {
    const { default: exported } = (await import(pathToFileURL(resolve(path)).href)) as Foreign;
    if (basename(path).startsWith('karma')) fromKarma(await readKarma(exported), dirname(path), migration);
    else fromWebTestRunner(await exported, migration);
  } catch (error) {
    throw new AutowaitError(
      `Could not read ${path}: ${messageOf(error).split('\n')[0]}\nInstall what it imports, and run this again. To start without it, name your app: npx autowait init http://localhost:3000`,
    );
  }
  return migration;
}
