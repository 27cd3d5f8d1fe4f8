/** Beyond this, the page gets the probe at the last safe place that was seen. */
const MAX_PROLOGUE = 1 << 20;

const ATTRIBUTES = String.raw`(?=[\s/>])(?:=\s*"[^"]*"|=\s*'[^']*'|=(?!\s*["'])|[^>=])*>`;
/** What may come ahead of the probe: nothing that runs, and all that decides the document's mode. */
const PASSED = new RegExp(
  String.raw`[ \t\n\f\r]+|<!--(?:-?>|.*?--!?>)|<(?:\?|!(?!--))[^>]*>|<html${ATTRIBUTES}`,
  'isy',
);
const HEAD = new RegExp(`<head${ATTRIBUTES}`, 'iy');
const UNFINISHED = /(?:<(?:h(?:t(?:ml?)?|e(?:ad?)?)?)?)?$|<[!?]|<(?:html|head)[\s/]/iy;

type Encoding = 'bytes' | 'le' | 'be';

/** Puts an ASCII tag ahead of an HTML document's first script. Every other byte passes as it came, in any chunks. */
export class Injector {
  #held: Uint8Array | undefined = new Uint8Array();

  constructor(
    private readonly tag: string,
    private readonly contentType: string,
  ) {}

  push(chunk: Uint8Array): Uint8Array[] {
    if (!this.#held) return [chunk];
    const held = new Uint8Array(this.#held.length + chunk.length);
    held.set(this.#held);
    held.set(chunk, this.#held.length);
    this.#held = held;
    return held.length < 4 ? [] : this.#place(held, held.length > MAX_PROLOGUE);
  }

  end(): Uint8Array[] {
    return this.#held ? this.#place(this.#held, true) : [];
  }

  #place(bytes: Uint8Array, force: boolean): Uint8Array[] {
    const [encoding, start] = sniff(bytes, this.contentType);
    const width = encoding === 'bytes' ? 1 : 2;
    const text = asciiView(bytes.subarray(start, MAX_PROLOGUE), encoding);
    const endOf = (pattern: RegExp, from: number): number | undefined => {
      pattern.lastIndex = from;
      return pattern.test(text) ? pattern.lastIndex : undefined;
    };
    let position = 0;
    for (let next = endOf(PASSED, 0); next !== undefined; next = endOf(PASSED, next)) position = next;
    const inHead = endOf(HEAD, position);
    if (inHead === undefined && !force && endOf(UNFINISHED, position) !== undefined) return [];

    this.#held = undefined;
    const tag = new Uint8Array(this.tag.length * width);
    for (let index = 0; index < this.tag.length; index++)
      tag[index * width + Number(encoding === 'be')] = this.tag.charCodeAt(index);
    const offset = start + (inHead ?? position) * width;
    return [bytes.subarray(0, offset), tag, bytes.subarray(offset)];
  }
}

/** The encoding, and the length of the byte order mark. */
function sniff([first, second, third]: Uint8Array, contentType: string): [Encoding, number] {
  if (first === 0xef && second === 0xbb && third === 0xbf) return ['bytes', 3];
  if (first === 0xff && second === 0xfe) return ['le', 2];
  if (first === 0xfe && second === 0xff) return ['be', 2];
  const charset = /charset="?utf-16(be)?/i.exec(contentType);
  if (!charset) return ['bytes', 0];
  return [charset[1] ? 'be' : 'le', 0];
}

/** One character for each code unit, so that positions map back to bytes. */
function asciiView(bytes: Uint8Array, encoding: Encoding): string {
  const width = encoding === 'bytes' ? 1 : 2;
  const ascii = new Uint8Array(Math.floor(bytes.length / width));
  for (let index = 0; index < ascii.length; index++) {
    const low = bytes[index * width + Number(encoding === 'be')] ?? 0;
    const high = width === 1 ? 0 : bytes[index * 2 + Number(encoding === 'le')];
    ascii[index] = high || low > 0x7f ? 0x78 : low;
  }
  return new TextDecoder().decode(ascii);
}
