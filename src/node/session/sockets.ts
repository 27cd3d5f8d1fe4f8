import type { WebSocket } from 'ws';
import type { Host } from '../host/index.js';

/** Slow enough to be left until a page needs it, and best done while the browser starts. */
export function loadSockets(): typeof import('ws') {
  return require('ws') as typeof import('ws');
}

/** Completes the handshake of each channel that the host has let in. */
export function acceptChannels(host: Host, accept: (socket: WebSocket) => void): void {
  const { WebSocketServer } = loadSockets();
  const server = new WebSocketServer({ noServer: true, clientTracking: false, maxPayload: 512 << 20 });
  host.onChannel = (request, socket, head): void => server.handleUpgrade(request, socket, head, accept);
}
