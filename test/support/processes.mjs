// Finds what a run has started, by a mark in its environment. It needs Linux's /proc.
import { randomUUID } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, readlinkSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const NEEDS_PROC = { skip: process.platform !== 'linux' && 'it needs /proc' };

/** A process can end while it is being looked at. */
function attempt(read, fallback) {
  try {
    return read();
  } catch {
    return fallback;
  }
}
const text = (path) => attempt(() => readFileSync(path, 'latin1'), '');

export function tracker() {
  const mark = randomUUID();
  const temporary = mkdtempSync(join(tmpdir(), 'aw-'));
  process.on('exit', () => rmSync(temporary, { recursive: true, force: true }));
  const processes = () =>
    readdirSync('/proc')
      .filter((pid) => /^\d+$/.test(pid))
      .map((pid) => ({ pid: Number(pid), command: text(`/proc/${pid}/cmdline`).replaceAll('\0', ' ') }))
      // Chrome's children overwrite their environment, and name their folder.
      .filter(({ pid, command }) => text(`/proc/${pid}/environ`).includes(mark) || command.includes(temporary));
  /** The addresses on which they listen, as /proc spells them. */
  const listeners = () => {
    const sockets = processes().flatMap(({ pid }) =>
      attempt(() => readdirSync(`/proc/${pid}/fd`), []).map((fd) =>
        attempt(() => readlinkSync(`/proc/${pid}/fd/${fd}`)),
      ),
    );
    const rows = `${text('/proc/net/tcp')}${text('/proc/net/tcp6')}`.split('\n').map((row) => row.trim().split(/\s+/));
    return rows
      .filter((row) => row[3] === '0A' && sockets.includes(`socket:[${row[9]}]`))
      .map((row) => row[1].split(':')[0]);
  };
  return {
    env: { TEST_MARK: mark, TMPDIR: temporary },
    processes,
    listeners,
    leftovers: () => [...processes().map(({ command }) => command), ...readdirSync(temporary)],
  };
}
