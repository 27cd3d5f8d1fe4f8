import { once } from 'node:events';
import type { Capabilities } from '../settings/types.js';
import type { StartedDownload } from './driver.js';

const CONNECTING = 2000;

interface DevToolsEvent {
  method?: string;
  params: { sessionId: string; url: string; suggestedFilename: string };
}

/** WebDriver tells of no download, but a local Chrome's DevTools port does. Tells whether there is such a port. */
export async function watchDownloads(
  capabilities: Capabilities,
  listener: (download: StartedDownload) => void,
): Promise<boolean> {
  const options = capabilities['goog:chromeOptions'] ?? capabilities['ms:edgeOptions'];
  const address = (options as { debuggerAddress?: string } | undefined)?.debuggerAddress;
  // A grid's browser names a port of its own machine.
  if (!address || capabilities['se:cdp']) return false;
  const { WebSocket } = require('ws') as typeof import('ws');
  const signal = AbortSignal.timeout(CONNECTING);
  try {
    const version = await fetch(`http://${address}/json/version`, { signal });
    const socket = new WebSocket(((await version.json()) as { webSocketDebuggerUrl: string }).webSocketDebuggerUrl);
    let id = 0;
    const send = (message: object): void => socket.send(JSON.stringify({ id: ++id, ...message }));
    socket.on('error', () => socket.terminate()).on('upgrade', (response) => response.socket.unref());
    socket.on('message', (data) => {
      const { method, params } = JSON.parse(String(data)) as DevToolsEvent;
      if (method === 'Target.attachedToTarget') {
        send({ method: 'Page.enable', sessionId: params.sessionId });
        // Chrome stops a pop-up and its opener for whoever attaches, though it was asked not to.
        send({ method: 'Runtime.runIfWaitingForDebugger', sessionId: params.sessionId });
      }
      if (method === 'Page.downloadWillBegin') listener({ url: params.url, name: params.suggestedFilename });
    });
    await once(socket, 'open', { signal });
    const params = { autoAttach: true, waitForDebuggerOnStart: false, flatten: true, filter: [{ type: 'page' }] };
    send({ method: 'Target.setAutoAttach', params });
    return true;
  } catch {
    return false;
  }
}
