import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';

/** Something that must not outlive the run: a process group, a temporary folder, or a remote browser's session. */
export type Leftover =
  { group: number; gentle?: boolean } | { folder: string } | { session: string; authorization?: string | undefined };

/** Signals a process and all that it started. Tells whether any of them was still there. */
export function signalGroup(group: number, signal: NodeJS.Signals | 0, platform = process.platform): boolean {
  if (platform === 'win32')
    return (
      signal !== 0 && spawnSync('taskkill', ['/pid', String(group), '/t', '/f'], { windowsHide: true }).status === 0
    );
  try {
    return process.kill(-group, signal);
  } catch {
    // They have all ended.
    return false;
  }
}

export function removeFolder(folder: string): void {
  // A process that was just killed can still finish a write.
  for (let attempt = 1; ; attempt++) {
    try {
      return rmSync(folder, { recursive: true, force: true });
    } catch (error) {
      if (attempt === 20) return console.error(`autowait: could not remove ${folder}: ${(error as Error).message}`);
      block(50);
    }
  }
}

/** Removes all that can be removed without an event loop. */
export function removeLocal(leftovers: Leftover[], platform = process.platform): void {
  const groups = leftovers.filter((leftover) => 'group' in leftover);
  for (const { group, gentle } of groups) signalGroup(group, gentle ? 'SIGTERM' : 'SIGKILL', platform);
  // Windows has no gentle way, so there they are gone, and their ids free for others.
  for (const { group } of groups.filter(({ gentle }) => gentle && platform !== 'win32')) {
    for (let waited = 0; waited < 300 && signalGroup(group, 0); waited += 20) block(20);
    signalGroup(group, 'SIGKILL');
  }
  for (const leftover of leftovers) if ('folder' in leftover) removeFolder(leftover.folder);
}

function block(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
