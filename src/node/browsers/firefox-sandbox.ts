import { readFileSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { posix } from 'node:path';

/** A program that is larger is no shell script. */
const MAX_SCRIPT = 64 * 1024;

/** What tells how a Firefox is packaged. */
export interface Installation {
  platform: NodeJS.Platform;
  home: string;
  /** Its program as it was found, and with the links followed. */
  paths: string[];
  /** The program's text, if it is a script that starts another. */
  script: string;
}

export function installationOf(binary: string): Installation {
  const text = statSync(binary).size < MAX_SCRIPT ? readFileSync(binary, 'latin1') : '';
  return {
    platform: process.platform,
    home: homedir(),
    paths: [binary, realpathSync(binary)],
    script: text.startsWith('#!') ? text : '',
  };
}

/** A snap or a Flatpak has a temporary folder of its own. Gives a folder that both it and we can see. */
export function sharedFolder({ platform, home, paths, script }: Installation): string | undefined {
  if (platform !== 'linux') return undefined;
  // Ubuntu's /usr/bin/firefox is a script that starts the snap.
  const clues = [...paths, script].join('\n');
  const snap = /\/snap\/bin\/(firefox\w*)|^\/snap\/(firefox\w*)\/|\bsnap run (firefox\w*)/m.exec(clues);
  if (snap) return posix.join(home, 'snap', snap[1] ?? snap[2] ?? snap[3] ?? '', 'common');
  if (/flatpak.*\borg\.mozilla\.firefox\b/.test(clues)) return posix.join(home, '.var/app/org.mozilla.firefox/cache');
  return undefined;
}
