import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { notice } from '../process/notice.js';

const OLD_FILE = 'test/mocha.opts';

/** A project that has raised its Mocha for autowait loses these options in silence, and with them perhaps tests. */
export function warnOfOldOptions(): void {
  if (!existsSync(OLD_FILE) || readdirSync('.').some((name) => name.startsWith('.mocharc'))) return;
  if (existsSync('package.json') && /"mocha"\s*:\s*\{/.test(readFileSync('package.json', 'utf8'))) return;
  notice(`This Mocha does not read ${OLD_FILE}, so tests may be left out. Move its options to .mocharc.json.`);
}
