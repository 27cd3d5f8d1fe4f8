/** Turns a page's values into text. They come from several windows, so `instanceof` is of no use here. */

const MAX_DEPTH = 3;
const MAX_ITEMS = 50;

interface ElementLike {
  nodeType: number;
  localName: string;
  getAttribute(name: string): string | null;
}

export function typeOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function isElement(value: unknown): value is ElementLike {
  return typeOf(value).endsWith('Element') && (value as ElementLike).nodeType === 1;
}

export function isError(value: unknown): value is Error {
  if (typeof value !== 'object' || value === null) return false;
  return value instanceof Error || /^(Error|DOMException)$/.test(typeOf(value));
}

/** An element as a selector: `li#first.done`. */
export function describeElement(element: ElementLike): string {
  const id = element.getAttribute('id');
  const classes = element.getAttribute('class')?.match(/\S+/g)?.slice(0, 3) ?? [];
  return [element.localName + (id ? `#${id}` : ''), ...classes].join('.');
}

export function inspect(value: unknown, depth = 0): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return `[Function ${value.name}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  try {
    return inspectObject(value, depth);
  } catch {
    // A getter threw, or the object belongs to another origin.
    return '[unreadable object]';
  }
}

function inspectObject(value: object, depth: number): string {
  const type = typeOf(value);
  if (isElement(value)) return `<${describeElement(value)}>`;
  if (isError(value)) return `${value.name}: ${value.message}`;
  if (type === 'Date') return (value as Date).toJSON() ?? 'Invalid Date';
  if (type === 'RegExp' || type === 'URL' || type === 'Location') return String(value);
  if (depth >= MAX_DEPTH || type === 'Window' || type.endsWith('Document')) return `[${type}]`;
  const list = (items: unknown[], show: (item: never) => string): string =>
    [...items.slice(0, MAX_ITEMS).map((item) => show(item as never)), ...(items.length > MAX_ITEMS ? ['…'] : [])].join(
      ', ',
    );
  if (Symbol.iterator in value && ('length' in value || 'size' in value)) {
    const label = type === 'Array' ? '' : `${type} `;
    const name = 'jquery' in value ? 'jQuery ' : label;
    return `${name}[${list([...(value as Iterable<unknown>)], (item) => inspect(item, depth + 1))}]`;
  }
  const fields = list(Object.entries(value), ([key, item]: [string, unknown]) => `${key}: ${inspect(item, depth + 1)}`);
  return fields ? `{ ${fields} }` : '{}';
}

/** The line that `console.log(...args)` stands for. */
export function formatLog(args: unknown[]): string {
  const rest = [...args];
  const plain = (value: unknown): string => (typeof value === 'string' ? value : inspect(value));
  const fill = (format: string): string =>
    format.replace(/%[sdifoOjc%]/g, (mark) => {
      if (mark === '%%') return '%';
      if (rest.length === 0) return mark;
      const value = rest.shift();
      if (mark === '%c') return '';
      return mark === '%i' ? String(Math.trunc(Number(value))) : plain(value);
    });
  const head = typeof rest[0] === 'string' && rest.length > 1 ? [fill(rest.shift() as string)] : [];
  return [...head, ...rest.map(plain)].join(' ');
}
