import type { Settings } from '../settings/types.js';

/** Takes the endpoint's credentials out of a text, since a grid may quote them back. */
export function redact(text: string, { remote }: Settings): string {
  const secrets = [remote?.password, remote?.password ? '' : remote?.username].flatMap((secret) =>
    secret ? [secret, unescape(secret)] : [],
  );
  const encoded = remote?.username
    ? [Buffer.from(`${unescape(remote.username)}:${unescape(remote.password)}`, 'latin1').toString('base64')]
    : [];
  return [...encoded, ...secrets].reduce(
    (rest, secret) => rest.replaceAll(secret, '***'),
    text.replace(/(?<=:\/\/)[^/@\s]*@/g, ''),
  );
}
