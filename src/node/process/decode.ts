import { isUtf8 } from 'node:buffer';

/** A text file as editors save it: UTF-8 or UTF-16 with a byte order mark, else UTF-8, else Windows-1252. */
export function decode(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString('utf16le', 2);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes, { stream: true });
  if (isUtf8(bytes)) return bytes.toString().replace(/^\uFEFF/, '');
  // Unless it streams, Node's decoder takes a short cut through Latin-1, which has no euro sign.
  return new TextDecoder('windows-1252').decode(bytes, { stream: true });
}
