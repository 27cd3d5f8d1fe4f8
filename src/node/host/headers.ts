import type { IncomingHttpHeaders } from 'node:http';

export const MAX_HEADERS = 256 << 10;
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
/** Browsers read each line of these by itself. */
const NEVER_JOINED = ['set-cookie', 'www-authenticate'];
/** Browsers refuse an answer in which these contradict themselves. */
const SINGLE = ['content-length', 'content-disposition', 'location'];

export type Field = [name: string, value: string];

export function fieldsOf(raw: string[]): Field[] {
  return raw.flatMap((name, index): Field[] => (index % 2 ? [] : [[name, raw[index + 1] ?? '']]));
}

/** An answer's headers as a browser understands them, in a form that Node agrees to send. */
export function collect(fields: Field[]): IncomingHttpHeaders {
  const lines = new Map<string, string[]>();
  for (const [written, value] of fields) {
    const name = written.trim().toLowerCase();
    if (TOKEN.test(name)) lines.set(name, [...(lines.get(name) ?? []), sendable(value)]);
  }
  const lengths = listOf(lines.get('content-length')).filter((length) => /^\d+$/.test(length));
  if (lengths.length > 0) lines.set('content-length', lengths);
  else lines.delete('content-length');
  return Object.fromEntries([...lines].map(([name, values]) => [name, join(name, values)]));
}

function join(name: string, values: string[]): string | string[] | undefined {
  if (NEVER_JOINED.includes(name)) return values;
  if (!SINGLE.includes(name)) return values.join(', ');
  if (new Set(values).size > 1) throw new Error(`it sent differing ${name} headers`);
  return values[0];
}

/** Node sends no control characters. `trim` would also take the byte A0, which is part of many UTF-8 characters. */
export function sendable(text: string): string {
  return text.replace(/[^\t\x20-\x7e\x80-\xff]/g, ' ').replace(/^[ \t]+|[ \t]+$/g, '');
}

/** The words of a header that is a list. */
export function listOf(header: string | string[] | undefined): string[] {
  return String(header ?? '')
    .toLowerCase()
    .split(',')
    .map((word) => word.trim())
    .filter(Boolean);
}

/** Also drops HTTP/2's own fields, which are no headers. */
export function without(headers: IncomingHttpHeaders, names: string[]): IncomingHttpHeaders {
  return Object.fromEntries(
    Object.entries(headers).filter(([name, value]) => value !== undefined && name[0] !== ':' && !names.includes(name)),
  );
}

export function headText(firstLine: string, headers: IncomingHttpHeaders): Buffer {
  const lines = Object.entries(headers).flatMap(([name, values = []]) =>
    [values].flat().map((value) => `${name}: ${String(value).replace(/[\r\n]/g, ' ')}`),
  );
  return Buffer.from([firstLine, ...lines, '', ''].join('\r\n'), 'latin1');
}

export function isAttachment(headers: IncomingHttpHeaders): boolean {
  return /^\s*attachment/i.test(headers['content-disposition'] ?? '');
}
