import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { HUNT_VARIABLE } from '../settings/index.js';

/** The hunt's own exit code is added to this, which tells it from that of a Mocha that has crashed. */
export const CODE_BASE = 100;

/** A hunt runs each file by itself, and to its end. */
const FLAGS = ['--no-parallel', '--no-watch', '--no-bail', '--exit'];

/** Starts the project's Mocha, so that it reads its own arguments and config. The hunt runs inside it. */
export async function startHunt(mochaFolder: string, args: string[]): Promise<number> {
  const env = { ...process.env, [HUNT_VARIABLE]: JSON.stringify(args) };
  const mocha = [join(mochaFolder, 'bin/mocha.js'), '--require', 'autowait', ...args, ...FLAGS];
  const child = spawn(process.execPath, mocha, { env, stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => child.kill(signal));
  const [code] = (await once(child, 'exit')) as [number | null];
  if (code !== null && code > 128) return code;
  return code === CODE_BASE || code === CODE_BASE + 1 ? code - CODE_BASE : 2;
}
