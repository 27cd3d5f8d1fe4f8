import { OWN_PATH } from '../../core/protocol/index.js';
import type { Engine } from '../../web/probe/engine/engine.js';

/** Another window may hold a database open, and so put off its deletion for ever. */
const WAIT_LIMIT = 2000;

interface StorageBuckets {
  keys(): Promise<string[]>;
  delete(name: string): Promise<void>;
}

/** Readies this origin for a spec file: removes what earlier files stored, if asked, and sets the preset cookies. */
export async function prepareStorage(engine: Engine, clear: boolean): Promise<void> {
  if (clear) await clearStorage(engine);
  await presetCookies(engine, false);
}

export async function clearStorage(engine: Engine): Promise<void> {
  localStorage.clear();
  sessionStorage.clear();
  window.name = '';
  // A kind that this browser or this origin lacks is rejected.
  const kinds = [clearDatabases(), clearWorkers(), clearCaches(), clearFiles(), clearBuckets()];
  const late = new Promise<void>((resolve) => engine.clock.setTimeout(resolve, WAIT_LIMIT));
  await Promise.race([Promise.allSettled(kinds), late]);
  clearCookies();
  await engine.untracked.fetch(`${OWN_PATH}cookies?clear`);
}

/** Has the host set the cookies of the setting, or those of the login that Node has readied. */
export async function presetCookies(engine: Engine, ofLogin: boolean): Promise<void> {
  await engine.untracked.fetch(`${OWN_PATH}cookies${ofLogin ? '?login' : ''}`);
}

function clearCookies(): void {
  for (const cookie of document.cookie.split('; ').filter(Boolean)) {
    for (const domain of ['', `; domain=${location.hostname}`])
      document.cookie = `${cookie}; path=/; max-age=0${domain}`;
  }
}

async function clearDatabases(): Promise<void> {
  for (const { name = '' } of await indexedDB.databases()) {
    const request = indexedDB.deleteDatabase(name);
    await new Promise((resolve) => {
      for (const type of ['success', 'error']) request.addEventListener(type, resolve);
    });
  }
}

async function clearWorkers(): Promise<void> {
  for (const registration of await navigator.serviceWorker.getRegistrations()) await registration.unregister();
}

async function clearCaches(): Promise<void> {
  for (const name of await caches.keys()) await caches.delete(name);
}

async function clearFiles(): Promise<void> {
  const root = await navigator.storage.getDirectory();
  const names = [];
  for await (const name of root.keys()) names.push(name);
  await Promise.allSettled(names.map((name) => root.removeEntry(name, { recursive: true })));
}

async function clearBuckets(): Promise<void> {
  const buckets = Reflect.get(navigator, 'storageBuckets') as StorageBuckets;
  for (const name of await buckets.keys()) await buckets.delete(name);
}
