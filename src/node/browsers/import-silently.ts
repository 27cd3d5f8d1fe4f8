/** Imports a part of WebdriverIO, whose loggers print to the standard output unless told otherwise as they load. */
export async function importSilently<T>(load: () => Promise<T>): Promise<T> {
  if (process.env.WDIO_LOG_LEVEL) return load();
  process.env.WDIO_LOG_LEVEL = 'silent';
  return load().finally(() => delete process.env.WDIO_LOG_LEVEL);
}
