import { randomBytes } from 'node:crypto';
import { pipeline, Readable, Transform } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { DOWNLOAD_LIMITS, type HostedFile, TOO_LARGE } from '../../core/protocol/index.js';
import { isSaved, percentDecoded } from '../../core/text/downloads.js';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import { unpack } from './encodings.js';
import { isAttachment } from './headers.js';
import { type BrowserRequest, plain, type Reply } from './reply.js';

/** Whether a link with a `download` attribute asks. Only Chrome tells, and only a secure origin. */
export function isDownloadLink({ headers }: BrowserRequest): boolean {
  return (
    headers['sec-fetch-mode'] === 'navigate' &&
    headers['sec-fetch-dest'] === 'empty' &&
    !headers['upgrade-insecure-requests']
  );
}

/** Keeps a copy of each file that the app's server hands to the browser, which may be on another machine. */
export class Downloads {
  readonly #kept = new Map<string, () => Promise<Buffer>>();
  #room = DOWNLOAD_LIMITS.bytes;

  /** Takes an answer that brings no page. */
  keep(reply: Reply, isLink: boolean): HostedFile | undefined {
    const { status, headers, body = '' } = reply;
    const disposition = headers['content-disposition'] ?? '';
    const isFile = isLink || isAttachment(headers) || isSaved(headers['content-type'] ?? '');
    if (!isFile || status < 200 || status > 203) return undefined;
    const id = randomBytes(8).toString('hex');
    const chunks = this.#copy(reply, body instanceof Readable ? body : Readable.from([Buffer.from(body)]));
    const [oldest = ''] = this.#kept.keys();
    if (this.#kept.size === DOWNLOAD_LIMITS.files) this.#kept.delete(oldest);
    this.#kept.set(id, async () => buffer(unpack(Readable.from(await chunks), headers['content-encoding'] ?? '')));
    return { id, name: nameIn(disposition), type: headers['content-type'] };
  }

  async read(id: string): Promise<Buffer> {
    const read = this.#kept.get(id);
    if (!read) throw new AutowaitError('This download is kept no longer. Read it in the spec file that made it.');
    return read();
  }

  answer({ searchParams }: URL): Promise<Reply> {
    const headers = {
      'content-type': 'application/octet-stream',
      'x-content-type-options': 'nosniff',
      'cache-control': 'no-store',
    };
    return this.read(searchParams.get('id') ?? '').then(
      (body) => ({ status: 200, headers, body }),
      (error: unknown) => plain(410, messageOf(error)),
    );
  }

  clear(): void {
    this.#kept.clear();
    this.#room = DOWNLOAD_LIMITS.bytes;
  }

  #copy(reply: Reply, body: Readable): Promise<Buffer[]> {
    let chunks: Buffer[] | undefined = [];
    const copier = new Transform({
      // The browser may read slowly, or not at all.
      highWaterMark: DOWNLOAD_LIMITS.bytes,
      transform: (chunk: Buffer, _encoding, next): void => {
        if (chunk.length > this.#room) chunks = undefined;
        if (chunks) this.#room -= chunk.length;
        chunks?.push(chunk);
        next(null, chunk);
      },
    });
    if (reply.body instanceof Readable) reply.body = copier;
    const copied = new Promise<Buffer[]>((resolve, reject) =>
      pipeline(body, copier, (error) => {
        if (error) reject(new AutowaitError(`The download broke off: ${error.message}`));
        else if (chunks) resolve(chunks);
        else reject(new AutowaitError(TOO_LARGE));
      }),
    );
    // Nobody may ever ask.
    copied.catch(() => undefined);
    return copied;
  }
}

/** The name that a `Content-Disposition` header gives. */
export function nameIn(header: string): string | undefined {
  const [, charset = '', escaped] = /filename\*\s*=\s*"?([\w-]*)'[^']*'([^;"]*)/i.exec(header) ?? [];
  const [, quoted, bare] = /filename\s*=\s*(?:"((?:\\.|[^"\\])*)"|([^;]*))/i.exec(header) ?? [];
  const name = escaped === undefined ? (quoted?.replace(/\\(.)/g, '$1') ?? bare?.trim()) : unescape(escaped);
  if (!name) return undefined;
  const inUtf8 = Buffer.from(name, 'latin1').toString();
  const text = /^iso/i.test(charset) || inUtf8.includes('\uFFFD') ? name : inUtf8;
  // Servers escape a plain name too, as in a URL or as in mail.
  return escaped === undefined ? percentDecoded(text).replace(/=\?utf-8\?([bq])\?([^?]*)\?=/gi, decodeWord) : text;
}

function decodeWord(_word: string, encoding: string, text: string): string {
  if (/b/i.test(encoding)) return Buffer.from(text, 'base64').toString();
  return percentDecoded(text.replaceAll('_', ' ').replaceAll('=', '%'));
}
