import type { Order } from '../../core/protocol/index.js';
import { Expected } from './values.js';

const VERSION = 1;

/** An order as one word, which no shell changes. */
export function writeOrder(order: Order): string {
  return `${VERSION}_${Buffer.from(JSON.stringify(order)).toString('base64url')}`;
}

export function readOrder(value: unknown): Order {
  const [, version, text = ''] = /^(\d+)_([\w-]+)$/.exec(String(value)) ?? [];
  try {
    const { parts, late } = JSON.parse(Buffer.from(text, 'base64url').toString()) as Order;
    const isWhole =
      parts.every(({ file }) => typeof file === 'string') && late.every(({ request }) => typeof request === 'string');
    if (isWhole && Number(version) === VERSION) return { parts, late };
  } catch {
    // The error below says what is wanted.
  }
  throw new Expected('the whole word that `autowait hunt` has printed, with this version of autowait or an older one');
}
