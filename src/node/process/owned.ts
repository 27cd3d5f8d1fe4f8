import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync } from 'node:fs';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Leftover, removeFolder, removeLocal } from './leftovers.js';

const REAPER = [join(__dirname, 'reaper.js')];
// The user's loaders and inspector flags are not for the reaper.
const ENV = { ...process.env, NODE_OPTIONS: '', NODE_V8_COVERAGE: '' };

/** To start Node costs as much as a fifth of the browser's start, so a shell waits for the last line in its place. */
const WAITER = 'while IFS= read -r line; do last=$line; done; printf "%s\\n" "$last" | "$0" "$1"';
const SHELL = '/bin/sh';

const owned = new Set<Leftover>();
let reaper: Socket | undefined;

/** Makes sure that `leftover` goes when this process does, even by `kill -9`. Returns the function that disowns it. */
export function own(leftover: Leftover): () => void {
  owned.add(leftover);
  report();
  return () => {
    if (owned.delete(leftover)) report();
  };
}

export interface TemporaryFolder {
  path: string;
  remove(): void;
}

export function temporaryFolder(root = tmpdir()): TemporaryFolder {
  const folder = mkdtempSync(join(root, 'autowait-'));
  const disown = own({ folder });
  return {
    path: folder,
    remove(): void {
      removeFolder(folder);
      disown();
    },
  };
}

function report(): void {
  reaper ??= startReaper();
  reaper.write(`${JSON.stringify([...owned])}\n`);
}

function startReaper(): Socket {
  const hasShell = process.platform !== 'win32' && existsSync(SHELL);
  const [program, args] = hasShell ? [SHELL, ['-c', WAITER, process.execPath, ...REAPER]] : [process.execPath, REAPER];
  const child = spawn(program, args, {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    env: ENV,
    windowsHide: true,
  });
  child.unref();
  const input = child.stdin as Socket;
  // Without the reaper, the exit handler still covers every end but `kill -9`.
  input.unref().on('error', () => input.destroy());
  process.on('exit', () => {
    removeLocal([...owned]);
    const sessions = [...owned].filter((leftover) => 'session' in leftover);
    if (sessions.length > 0) spawnSync(process.execPath, REAPER, { input: `${JSON.stringify(sessions)}\n`, env: ENV });
    child.kill('SIGKILL');
  });
  return input;
}
