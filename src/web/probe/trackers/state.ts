/** What a step can change with no event and no change to the DOM, as text to compare. */

/** Of the app's own variables, this many are compared, to this depth. */
const VARIABLES = { count: 2000, depth: 3 };
/** What chromedriver and WebdriverIO set in the page with each script. */
const OF_DRIVERS = /^(ret_nodes|se_exportedFunctionSymbol|__name|cdc_.*)$/;

const { key: keyAt, getItem } = Storage.prototype;

export function stateOf(trees: Array<Document | ShadowRoot>): string {
  const fields = trees.flatMap((tree) => [...tree.querySelectorAll<HTMLInputElement>('input, select, textarea')]);
  return `${location.href} ${stored()} ${fields.map(({ value, checked }) => `${value} ${checked}`)}`;
}

export function stored(): string {
  try {
    return `${entriesOf(localStorage)} ${entriesOf(sessionStorage)}`;
  } catch {
    // A sandboxed page has no storage.
    return '';
  }
}

/** A key that is named like a method is only a property in Chrome, and only an item in Firefox. */
function entriesOf(storage: Storage): unknown[] {
  const names = Array.from({ length: storage.length }, (_, index) => keyAt.call(storage, index) ?? '');
  return [
    ...Object.entries(storage),
    ...names.filter((name) => !Object.hasOwn(storage, name)).map((name) => getItem.call(storage, name)),
  ];
}

/** No getter is called, and nothing of the browser's own is entered. */
export function variables(): unknown[] {
  const values: unknown[] = [];
  let level: object[] = [window];
  for (let depth = 0; depth < VARIABLES.depth; depth++) {
    const next: object[] = [];
    for (const owner of level) {
      for (const key of Object.keys(owner)) {
        if (values.length === VARIABLES.count) return values;
        const value: unknown = Object.getOwnPropertyDescriptor(owner, key)?.value;
        if (value === undefined || (owner === window && OF_DRIVERS.test(key))) continue;
        const type = Object.prototype.toString.call(value);
        values.push(/Map|Set/.test(type) ? (value as Set<unknown>).size : value);
        if (type === '[object Object]' || type === '[object Array]') next.push(value as object);
      }
    }
    level = next;
  }
  return values;
}
