import { isUtf8 } from 'node:buffer';

/** A text file as editors save it: UTF-8 or UTF-16 with a byte order mark, else UTF-8, else Latin-1. */
export function decode(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString('utf16le', 2);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) {
    return Buffer.from(bytes.subarray(2, bytes.length & ~1))
      .swap16()
      .toString('utf16le');
  }
  return isUtf8(bytes) ? bytes.toString().replace(/^\uFEFF/, '') : new TextDecoder('windows-1252').decode(bytes);
}
