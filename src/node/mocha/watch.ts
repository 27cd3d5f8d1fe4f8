import { existsSync, type FSWatcher, watch } from 'node:fs';
import { dirname, join } from 'node:path';
import { clearTimeout, setTimeout } from '../process/time.js';

/** Long enough for Mocha's own watcher to go first, where it sees the change too. */
const DELAY = 400;

/** Has `--watch` run again when one of `files` changes. Mocha watches only some extensions. Returns how to stop. */
export function watchInputs(files: string[]): () => void {
  const paths = new Set(
    files.filter((file) => !/[\\/]node_modules[\\/]|virtual:|__autowait__/.test(file)).map(firstMissing),
  );
  let timer: NodeJS.Timeout | undefined;
  const changed = (): void => {
    clearTimeout(timer);
    // This is what a person types to run again.
    timer = setTimeout(() => process.stdin.emit('data', 'rs\n'), DELAY);
  };
  // Editors save by replacing a file, so it is the folders that are watched.
  const folders = new Set([...paths].map(dirname));
  const watchers: FSWatcher[] = [...folders].flatMap((folder) => {
    try {
      const watcher = watch(folder, (_event, name) => name && paths.has(join(folder, name)) && changed());
      return watcher.on('error', changed).unref();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
      // It has gone just now.
      changed();
      return [];
    }
  });
  return () => {
    clearTimeout(timer);
    for (const watcher of watchers) watcher.close();
  };
}

/** For a path whose folder has been deleted: the folder whose return is to be watched for. */
function firstMissing(path: string): string {
  const folder = dirname(path);
  return folder === path || existsSync(folder) ? path : firstMissing(folder);
}
