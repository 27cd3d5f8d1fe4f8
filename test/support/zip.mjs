import { crc32, deflateRawSync } from 'node:zlib';

/** Little-endian numbers, each as `[bytes, value]`. */
function numbers(...fields) {
  return Buffer.concat(
    fields.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );
}

/** A zip archive of `files`, which maps names to contents. */
export function zip(files, { stored = false } = {}) {
  const [bodies, list] = [[], []];
  for (const [path, content] of Object.entries(files)) {
    const [name, plain] = [Buffer.from(path), Buffer.from(content)];
    const packed = stored ? plain : deflateRawSync(plain);
    const sizes = numbers([4, crc32(plain)], [4, packed.length], [4, plain.length], [2, name.length], [2, 0]);
    const facts = Buffer.concat([numbers([2, 20], [2, 0], [2, stored ? 0 : 8], [4, 0]), sizes]);
    const offset = Buffer.concat(bodies).length;
    list.push(numbers([4, 0x02014b50], [2, 20]), facts, Buffer.alloc(10), numbers([4, offset]), name);
    bodies.push(numbers([4, 0x04034b50]), facts, name, packed);
  }
  const [body, directory, count] = [Buffer.concat(bodies), Buffer.concat(list), Object.keys(files).length];
  const end = numbers([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, directory.length], [4, body.length], [2, 0]);
  return Buffer.concat([body, directory, end]);
}
