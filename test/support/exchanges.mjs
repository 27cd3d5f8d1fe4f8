// Seeded HTTP exchanges, and servers that play them: one byte by byte in HTTP/1, and one in HTTP/2.
import { createHash } from 'node:crypto';
import { createSecureServer } from 'node:http2';
import { createServer } from 'node:net';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';

/** Text as its UTF-8 bytes, one character for each. */
export const raw = (text) => Buffer.from(text).toString('latin1');

export const PACKERS = {
  plain: [undefined, (bytes) => bytes],
  gzip: ['gzip', gzipSync],
  oldGzip: ['x-gzip', gzipSync],
  deflate: ['deflate', deflateSync],
  bareDeflate: ['deflate', deflateRawSync],
  brotli: ['br', brotliCompressSync],
  twice: ['gzip, br', (bytes) => brotliCompressSync(gzipSync(bytes))],
  unknown: ['UTF-8', (bytes) => bytes],
};

const FIELDS = [
  `Content-Disposition: attachment; filename="${raw('październik à.csv')}"`,
  `X-Name: ${raw('voilà')}`,
  'X-Latin: caf\xe9',
  'X-Twice: 1\nX-Twice: 2',
  'X-Empty:',
  'ETag: "one"',
  `Set-Cookie: name=${raw('Zoë')}; Path=/nowhere`,
];
const SLOPPY_FIELDS = ['X-Tight:1', 'X-Padded: \t 1 \t', 'X-Folded: one\n two', 'no colon here', 'Bad Name: 1'];

export function exchanges(count, { sloppy = [] } = {}) {
  const exchange = fc.record({
    method: fc.constantFrom('GET', 'GET', 'HEAD', 'POST', 'PUT', 'DELETE'),
    upload: fc.constantFrom(0, 10, 200_000),
    interim: fc.constantFrom('', '', 'HTTP/1.1 100 Continue\n\n', 'HTTP/1.1 103 Early Hints\n\n'),
    version: fc.constantFrom('1.1', '1.1', '1.0'),
    status: fc.constantFrom('200 OK', '200', '201 Made it', '204 None', '299 Odd', '404 Nope', '500 Oh', '799 Far'),
    fields: fc.subarray([...FIELDS, ...(sloppy ? [...SLOPPY_FIELDS, ...sloppy] : [])]),
    newline: fc.constantFrom('\r\n', '\n'),
    framing: fc.constantFrom('length', 'lengthTwice', 'chunks', 'chunksAndLength', 'close'),
    packer: fc.constantFrom('plain', 'gzip', 'deflate', 'brotli'),
    type: fc.constantFrom('text/html', 'application/octet-stream'),
    body: fc.uint8Array({ minLength: 1, maxLength: 3000, size: 'max' }),
  });
  return fc.sample(exchange, { seed: Number(process.env.SEED ?? 20), numRuns: count });
}

/** The bytes of an answer. In `fields` and `interim`, "\n" stands for the end of a line. */
export function written(answer) {
  const { method, interim = '', version = '1.1', status = '200 OK', fields = [], newline = '\r\n' } = answer;
  const [encoding, pack] = PACKERS[answer.packer ?? 'plain'];
  const body = pack(Buffer.from(answer.body ?? '')).toString('latin1');
  const framing = version === '1.0' ? answer.framing.replace(/^chunks.*/, 'close') : (answer.framing ?? 'length');
  const length = `Content-Length: ${body.length}`;
  const chunks = (body.match(/.{1,700}/gs) ?? []).map((part) => `${part.length.toString(16)};a=b\r\n${part}\r\n`);
  const [framed, payload] = {
    length: [[length], body],
    lengthTwice: [[length, length], body],
    chunks: [['Transfer-Encoding: chunked'], `${chunks.join('')}0\r\n\r\n`],
    chunksAndLength: [['Transfer-Encoding: chunked', 'Content-Length: 1'], `${chunks.join('')}0\r\n\r\n`],
    close: [[], body],
  }[framing];
  const head = [
    `${interim}HTTP/${version} ${status}`,
    ...framed,
    `Content-Type: ${answer.type ?? 'text/html'}`,
    'Cache-Control: no-store',
    ...(encoding ? [`Content-Encoding: ${encoding}`] : []),
    ...fields,
    'Connection: close\n\n',
  ];
  const isEmpty = method === 'HEAD' || status.startsWith('204');
  return Buffer.from(head.join('\n').replaceAll('\n', newline) + (isEmpty ? '' : payload), 'latin1');
}

const digest = (bytes) => createHash('sha1').update(bytes).digest('hex');

export async function listening(server, scheme = 'http') {
  server.on('connection', (socket) => socket.unref());
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve).unref());
  return `${scheme}://127.0.0.1:${server.address().port}`;
}

/** `answers` maps a path to an answer for `written`, or to bytes, which are sent without reading the request's body. */
export function serveBytes(answers) {
  const server = createServer((socket) => {
    let text = '';
    socket.on('error', () => socket.destroy());
    socket.setEncoding('latin1').on('data', (more) => {
      text += more;
      const end = text.indexOf('\r\n\r\n');
      if (end < 0 || socket.writableEnded) return;
      const [head, body] = [text.slice(0, end), text.slice(end + 4)];
      const answer = answers[head.split(' ')[1]] ?? { status: '404 No' };
      if (Buffer.isBuffer(answer)) return void socket.end(answer, () => socket.destroy());
      if (body.length < Number(/^content-length: (\d+)/im.exec(head)?.[1] ?? 0)) return;
      const seen = `X-Seen: ${head.split(' ')[0]} ${/^X-Asked: .*/m.exec(head)} ${digest(Buffer.from(body, 'latin1'))}`;
      socket.end(written({ ...answer, fields: [...(answer.fields ?? []), seen] }));
    });
  });
  return listening(server);
}

/** Speaks nothing but HTTP/2. A WebSocket gets one message, and `/stream` never ends. */
export function serveHttp2(answers, tls) {
  const server = createSecureServer({ ...tls, settings: { enableConnectProtocol: true } });
  server.on('stream', async (stream, headers) => {
    stream.on('error', () => stream.destroy());
    const path = headers[':path'].replace(/\?.*/, '');
    if (headers[':protocol'] || path === '/stream' || path === '/early') {
      stream.respond(
        { ':status': path === '/early' ? 413 : 200, 'content-type': 'text/event-stream' },
        { sendDate: false },
      );
      if (path === '/early') return void stream.end('Too large');
      return void stream.write(headers[':protocol'] ? Buffer.from('\x81\x02hi', 'latin1') : 'data: 1\n\n');
    }
    const uploaded = [];
    await new Promise((resolve) => stream.on('data', (chunk) => uploaded.push(chunk)).on('end', resolve));
    if (stream.destroyed) return;
    const { status = '200', fields = [], packer = 'plain', type = 'text/html', body = '' } = answers[path] ?? {};
    const [encoding, pack] = PACKERS[packer];
    stream.respond(
      {
        ':status': Math.min(Number.parseInt(status), 599),
        'content-type': type,
        'cache-control': 'no-store',
        'content-encoding': encoding,
        'x-seen': `${headers[':method']} ${headers['x-asked']} ${digest(Buffer.concat(uploaded))}`,
        ...Object.fromEntries(fields.map((field) => field.split('\n')[0].split(/: ?/))),
      },
      { sendDate: false },
    );
    if (stream.writable) stream.end(pack(Buffer.from(body)));
  });
  return listening(server, 'https');
}
