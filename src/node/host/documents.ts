import { randomBytes } from 'node:crypto';
import { Transform } from 'node:stream';
import { Injector } from '../../core/html/injector.js';
import { admit, type Policies } from '../../core/html/policy.js';
import { through } from './encodings.js';
import { type HostRequest, openBody, type Reply } from './reply.js';

/** Lets a page be framed, and puts `script` ahead of its own. */
export function prepareDocument(reply: Reply, { url, request }: HostRequest, script: string): void {
  const { headers } = reply;
  const [policies, tag] = admit(
    headers as Policies,
    url.origin,
    script,
    randomBytes(12).toString('hex'),
    request.headers['user-agent'],
  );
  Object.assign(headers, policies);
  delete headers['x-frame-options'];

  const injector = new Injector(tag, headers['content-type'] ?? '');
  const inject = new Transform({
    transform: (chunk: Buffer, _encoding, done): void => done(null, Buffer.concat(injector.push(chunk))),
    flush: (done): void => done(null, Buffer.concat(injector.end())),
  });
  reply.body = through(openBody(reply), inject);
}

/** A script that we change no longer has the hash that its tag promises. */
export function dropIntegrity(html: Buffer): Buffer {
  const tags = /<(?:script\b|link\b(?=[^>]*preload))[^>]*>/gi;
  return Buffer.from(
    html.toString('latin1').replace(tags, (tag) => tag.replace(/\sintegrity(?=\s*=)/i, ' data-hash')),
    'latin1',
  );
}
