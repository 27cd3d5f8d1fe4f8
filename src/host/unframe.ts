import { TOP_ALIAS } from '../protocol.js';

const WINDOW = String.raw`(?:window|self|parent|globalThis)\b`;
/** `top` is also a CSS property and a common variable, so only its uses as a window count. */
const TOP = new RegExp(
  String.raw`(?<=\b${WINDOW}\.)top\b|(?<![\w$.-])top(?=\.location\b|\s*[!=]==?\s*${WINDOW})|(?<=\b${WINDOW}\s*[!=]==?\s*)top\b`,
  'g',
);

/** Makes a frame-busting script take the app's frame for the top window. */
export function unframe(source: Buffer): Buffer {
  return Buffer.from(
    source.toString('latin1').replace(TOP, () => TOP_ALIAS),
    'latin1',
  );
}
