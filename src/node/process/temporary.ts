import { accessSync, constants } from 'node:fs';

/** Chrome puts a socket some 65 characters below, and a socket's path may have 103 on macOS, and 107 on Linux. */
const LONGEST_ROOT = 38;

/** The folder in which a browser's own folder is made. The one that macOS gives each user has too long a path. */
export function browserRoot(usual: string, platform: NodeJS.Platform): string {
  if (platform === 'win32' || Buffer.byteLength(usual) <= LONGEST_ROOT) return usual;
  try {
    accessSync('/tmp', constants.W_OK);
    return '/tmp';
  } catch {
    // In a sandbox the usual one may be all that there is.
    return usual;
  }
}

/** The variables that send the temporary files of a browser and its driver to `folder`. */
export function temporaryVariables(folder: string, platform: NodeJS.Platform): NodeJS.ProcessEnv {
  if (platform === 'win32') return { TMP: folder, TEMP: folder };
  return { TMPDIR: folder, ...(platform === 'darwin' && { MAC_CHROMIUM_TMPDIR: folder }) };
}
