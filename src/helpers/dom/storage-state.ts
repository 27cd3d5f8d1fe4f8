/** What an origin has in its local storage, session storage and IndexedDB, as JSON and back. */
import type { Stored } from '../../core/protocol/index.js';
import { fromBase64, toBase64 } from '../../core/text/base64.js';
import { messageOf } from '../../core/text/errors.js';
import { typeOf } from '../../core/text/inspect.js';

const MAX_LENGTH = 20_000_000;

interface Store {
  name: string;
  options: IDBObjectStoreParameters;
  indexes: Array<[name: string, keyPath: string | string[], options: IDBIndexParameters]>;
  keys: Encoded;
  values: Encoded;
  /** The last key that its generator has handed out. */
  lastKey: number;
}

interface Database {
  name: string;
  version: number;
  stores: Store[];
}

interface Saved {
  url: string;
  local: Array<[string, string]>;
  session: Array<[string, string]>;
  databases: Database[];
}

type Encoded = string | boolean | null | [type: string, content?: unknown];

export async function saveStorage({ localStorage, sessionStorage, location }: Window): Promise<Stored> {
  try {
    const databases = await Promise.all((await indexedDB.databases()).map(({ name = '' }) => saveDatabase(name)));
    const json = JSON.stringify({
      url: location.href,
      local: entriesOf(localStorage),
      session: entriesOf(sessionStorage),
      databases,
    });
    return json.length > MAX_LENGTH ? { problem: `it holds more than ${MAX_LENGTH / 1e6} MB` } : { json };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}

/** Storage must be empty, with no page of the app open. Gives the URL at which it was saved. */
export async function restoreStorage(json: string): Promise<string> {
  const { url, local, session, databases } = JSON.parse(json) as Saved;
  for (const [key, value] of local) localStorage.setItem(key, value);
  for (const [key, value] of session) sessionStorage.setItem(key, value);
  await Promise.all(databases.map(restoreDatabase));
  return url;
}

function entriesOf(storage: Storage): Array<[string, string]> {
  const keys = Array.from({ length: storage.length }, (_, index) => storage.key(index) ?? '');
  return keys.map((key) => [key, storage.getItem(key) ?? '']);
}

function resultOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.addEventListener('success', () => resolve(request.result));
    request.addEventListener('error', () => reject(request.error));
  });
}

async function saveDatabase(name: string): Promise<Database> {
  const database = await resultOf(indexedDB.open(name));
  try {
    const stores = [...database.objectStoreNames].map((store) =>
      saveStore(database.transaction(store, 'readwrite').objectStore(store)),
    );
    return { name, version: database.version, stores: await Promise.all(stores) };
  } finally {
    database.close();
  }
}

async function saveStore(store: IDBObjectStore): Promise<Store> {
  const { name, keyPath, autoIncrement } = store;
  const indexes = [...store.indexNames].map((one): Store['indexes'][number] => {
    const { keyPath: path, unique, multiEntry } = store.index(one);
    return [one, path, { unique, multiEntry }];
  });
  const [keys, values] = await Promise.all([resultOf(store.getAllKeys()), resultOf(store.getAll())]);
  // A generator tells its state only by handing out a key, which the abort takes back.
  const lastKey = autoIncrement ? Number(await resultOf(store.add({}))) - 1 : 0;
  store.transaction.abort();
  return { name, options: { keyPath, autoIncrement }, indexes, keys: encode(keys), values: encode(values), lastKey };
}

/** A generator goes on after the highest key that its store has ever had. */
function moveGenerator(store: IDBObjectStore, key: number): void {
  const path = store.keyPath as string | null;
  if (path === null) store.put(null, key);
  else store.put(path.split('.').reduceRight<unknown>((inner, name) => ({ [name]: inner }), key));
  store.delete(key);
}

async function restoreDatabase({ name, version, stores }: Database): Promise<void> {
  const request = indexedDB.open(name, version);
  request.addEventListener('upgradeneeded', () => {
    for (const { name: storeName, options, indexes, keys, values, lastKey } of stores) {
      const store = request.result.createObjectStore(storeName, options);
      const ownKeys = options.keyPath === null ? (decode(keys) as IDBValidKey[]) : [];
      if (lastKey > 0) moveGenerator(store, lastKey);
      for (const index of indexes) store.createIndex(...index);
      for (const [at, value] of (decode(values) as unknown[]).entries()) store.put(value, ownKeys[at]);
    }
  });
  (await resultOf(request)).close();
}

function encode(value: unknown): Encoded {
  const type = typeOf(value);
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (/^(Undefined|Number|BigInt|Date)$/.test(type)) return [type, String(value?.valueOf())];
  if (type === 'Object') return [type, encode(Object.entries(value as object))];
  if (/^(Array|Map|Set)$/.test(type)) return [type, [...(value as unknown[])].map(encode)];
  if (type === 'ArrayBuffer') return [type, toBase64(new Uint8Array(value as ArrayBuffer))];
  if (ArrayBuffer.isView(value))
    return [type, toBase64(new Uint8Array(value.buffer, value.byteOffset, value.byteLength))];
  throw new Error(`its IndexedDB holds a ${type}`);
}

function decode(encoded: Encoded): unknown {
  if (!Array.isArray(encoded)) return encoded;
  const [type, content] = encoded as [string, never];
  const Type = Reflect.get(window, type) as new (from: unknown) => unknown;
  if (type === 'Undefined') return undefined;
  if (type === 'Number') return Number(content);
  if (type === 'BigInt') return BigInt(content);
  if (type === 'Date') return new Date(Number(content));
  if (type === 'Object') return Object.fromEntries(decode(content) as Array<[string, unknown]>);
  if (type === 'Array') return (content as Encoded[]).map(decode);
  if (type === 'Map' || type === 'Set') return new Type((content as Encoded[]).map(decode));
  return type === 'ArrayBuffer' ? fromBase64(content).buffer : new Type(fromBase64(content).buffer);
}
