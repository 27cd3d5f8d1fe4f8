import { type FSWatcher, watch } from 'node:fs';
import { dirname, join } from 'node:path';
import { clearTimeout, setTimeout } from '../process/time.js';

/** Long enough for Mocha's own watcher to go first, where it sees the change too. */
const DELAY = 400;

/** Has `--watch` run again when one of `files` changes. Mocha watches only some extensions. Returns how to stop. */
export function watchInputs(files: string[]): () => void {
  const wanted = new Set(files.filter((file) => !/[\\/]node_modules[\\/]|virtual:|__autowait__/.test(file)));
  let timer: NodeJS.Timeout | undefined;
  const changed = (): void => {
    clearTimeout(timer);
    // This is what a person types to run again.
    timer = setTimeout(() => process.stdin.emit('data', 'rs\n'), DELAY);
  };
  // Editors save by replacing a file, so it is the folders that are watched.
  const watchers: FSWatcher[] = [...new Set([...wanted].map(dirname))].map((folder) =>
    watch(folder, (_event, name) => name && wanted.has(join(folder, name)) && changed())
      .on('error', changed)
      .unref(),
  );
  return () => {
    clearTimeout(timer);
    for (const watcher of watchers) watcher.close();
  };
}
