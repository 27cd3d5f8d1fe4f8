import { hideSecrets } from '../../core/text/secrets.js';

/** Tells the user something beside the report, which may own the standard output. */
export function notice(text: string): void {
  process.stderr.write(`autowait: ${hideSecrets(text)}\n`);
}
