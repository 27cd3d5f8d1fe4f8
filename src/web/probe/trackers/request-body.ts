import { REQUEST_LIMITS, type SeenRequest } from '../../../core/protocol/index.js';
import { typeOf } from '../../../core/text/inspect.js';
import type { Engine } from '../engine/engine.js';

const { clone, text: readRequest } = Request.prototype;

/** Puts the text of `body` on record. One that takes time to read gives a promise. */
export function noteBody(engine: Engine, request: SeenRequest, body: unknown): Promise<void> | undefined {
  try {
    return read(engine, request, body);
  } catch {
    // The browser refuses such a body too, in its own way.
    return undefined;
  }
}

/** How many bytes `body` is on the wire. */
export async function sizeOf({ untracked }: Engine, body: unknown): Promise<number> {
  if (body === null) return 0;
  if (/^(Blob|File)$/.test(typeOf(body))) return (body as Blob).size;
  return (await untracked.arrayBuffer.call(new untracked.Response(asSent(body)))).byteLength;
}

export function readWhole({ untracked }: Engine, body: unknown): Promise<string> {
  return untracked.text.call(new untracked.Response(asSent(body)));
}

function asSent(body: unknown): BodyInit {
  return typeOf(body).endsWith('Document') ? new XMLSerializer().serializeToString(body as Node) : (body as BodyInit);
}

function read({ network, untracked }: Engine, request: SeenRequest, body: unknown): Promise<void> | undefined {
  const type = typeOf(body);
  const note = (text: string): void => network.update(request, { body: text });
  if (body === undefined || body === null || type === 'ReadableStream') return undefined;
  if (type === 'Request')
    return (body as Request).bodyUsed ? undefined : readRequest.call(clone.call(body)).then(note, () => undefined);
  if (type === 'ArrayBuffer' || ArrayBuffer.isView(body))
    return void note(new TextDecoder().decode(startOf(body as ArrayBuffer)));
  if (/^(Blob|File|FormData)$/.test(type))
    return untracked.text.call(new untracked.Response(shortened(body as Blob))).then(note, () => undefined);
  return void note(type.endsWith('Document') ? new XMLSerializer().serializeToString(body as Node) : String(body));
}

function startOf(bytes: ArrayBuffer | ArrayBufferView): Uint8Array {
  const { buffer, byteOffset } = ArrayBuffer.isView(bytes) ? bytes : { buffer: bytes, byteOffset: 0 };
  return new Uint8Array(buffer, byteOffset, Math.min(bytes.byteLength, REQUEST_LIMITS.body)).slice();
}

/** A large upload is not to be read a second time in full. */
function shortened(body: Blob | FormData): Blob | FormData {
  if ('slice' in body) return body.slice(0, REQUEST_LIMITS.body);
  const form = new FormData();
  for (const [name, value] of body) {
    if (typeof value === 'string') form.append(name, value);
    else form.append(name, value.slice(0, REQUEST_LIMITS.body, value.type), value.name);
  }
  return form;
}
