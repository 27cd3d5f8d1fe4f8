import { OWN_PATH } from '../../core/protocol/index.js';
import { type Download, toDownload } from '../../helpers/page/download.js';
import { AutowaitError } from '../../core/text/errors.js';
import { engine } from '../harness/context.js';
import { steps } from '../harness/steps.js';
import type { PageDownload } from '../probe/engine/downloads.js';

const shown = new WeakMap<PageDownload, Download>();

export function seenDownloads(): Download[] {
  return engine.downloads.seen.map((file) => {
    const bytes = (): Promise<Uint8Array> => steps.offTheClock(() => read(file));
    if (shown.get(file)?.name !== file.name) shown.set(file, toDownload(file.name, bytes));
    return shown.get(file) as Download;
  });
}

async function read({ blob, id, url = '', problem }: PageDownload): Promise<Uint8Array> {
  const { fetch, Response, arrayBuffer, text } = engine.untracked;
  if (problem) throw new AutowaitError(problem);
  const signal = AbortSignal.timeout(engine.config.timeout);
  const late = (): never => {
    throw new AutowaitError(
      `The download did not end in ${engine.config.timeout} ms. If it is only slow, raise the "timeout" setting.`,
    );
  };
  const response = blob
    ? new Response(blob)
    : await fetch(id ? `${OWN_PATH}download?id=${id}` : url, { signal }).catch(late);
  if (!response.ok)
    throw new AutowaitError(id ? (await text.call(response)).trim() : `${url} answered ${response.status}.`);
  return new Uint8Array(await arrayBuffer.call(response));
}
