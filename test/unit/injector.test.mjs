import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { load } from './load.mjs';

const { Injector } = await load('core/html/injector');
const TAG = '<script src="probe"></script>';

const utf16be = (text) => Buffer.from(text, 'utf16le').swap16();
/** For each: its byte order mark, its encoder and its content type. */
const ENCODINGS = [
  ['', Buffer.from, 'text/html'],
  ['\uFEFF', Buffer.from, 'text/html'],
  ['', (text) => Buffer.from(text, 'latin1'), 'text/html; charset=iso-8859-1'],
  ['\uFEFF', (text) => Buffer.from(text, 'utf16le'), 'text/html'],
  ['\uFEFF', utf16be, 'text/html'],
  ['', utf16be, 'text/html; charset=UTF-16BE'],
];
const filler = fc
  .array(fc.constantFrom(' ', '\r\n', '<!-- <head> <script>ä</script> -->', '<!---->'), { maxLength: 3 })
  .map((parts) => parts.join(''));
const maybe = (...texts) => fc.constantFrom('', ...texts);
const prologue = fc
  .tuple(
    maybe('<?xml version="1.0"?>'),
    filler,
    maybe('<!DOCTYPE html>'),
    filler,
    maybe('<html>', '<HTML lang="a>b">'),
    filler,
    maybe('<head>', "<Head data-a='>'>"),
  )
  .map((parts) => parts.join(''));
const rest = maybe(
  '<script>first()</script>',
  '<header>ä</header>',
  '<title><head></title>',
  'text',
  '<body onload="a()">',
);

function inject(bytes, type, cuts) {
  const injector = new Injector(TAG, type);
  const ends = [...cuts.map((cut) => cut % (bytes.length + 1)).toSorted((a, b) => a - b), bytes.length];
  return Buffer.concat([
    ...ends.flatMap((end, index) => injector.push(bytes.subarray(ends[index - 1] ?? 0, end))),
    ...injector.end(),
  ]);
}

test('in any encoding and any chunks, the tag goes after the prologue and ahead of all that can run', () => {
  fc.assert(
    fc.property(
      prologue,
      rest,
      fc.constantFrom(...ENCODINGS),
      fc.array(fc.nat()),
      (before, after, [mark, encode, type], cuts) => {
        assert.deepEqual(inject(encode(mark + before + after), type, cuts), encode(mark + before + TAG + after));
      },
    ),
  );
});

test('any bytes at all come through whole, with one tag', () => {
  fc.assert(
    fc.property(fc.uint8Array({ max: 0xfd, maxLength: 200 }), fc.array(fc.nat()), (bytes, cuts) => {
      const parts = inject(bytes, 'text/html', cuts).toString('latin1').split(TAG);
      assert.deepEqual([parts.length, parts.join('')], [2, Buffer.from(bytes).toString('latin1')]);
    }),
  );
});
