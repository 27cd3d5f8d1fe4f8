import { basicAuthorization } from '../process/ports.js';
import type { Settings } from '../settings/types.js';

/** Takes the endpoint's credentials out of a text, since a grid may quote them back. */
export function redact(text: string, { remote }: Settings): string {
  const secrets = [remote?.password, remote?.password ? '' : remote?.username].flatMap((secret) =>
    secret ? [secret, unescape(secret)] : [],
  );
  const encoded = remote && basicAuthorization(remote)?.replace('Basic ', '');
  return [...(encoded ? [encoded] : []), ...secrets].reduce(
    (rest, secret) => rest.replaceAll(secret, '***'),
    text.replace(/(?<=:\/\/)[^/@\s]*@/g, ''),
  );
}
