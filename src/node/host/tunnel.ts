/** Connections through the user's own proxy. */
import type { Socket } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import { basicAuthorization, dial, hostnameOf, portOf } from '../process/ports.js';
import { headText } from './headers.js';
import { readHead } from './http1-answer.js';
import { SocketReader } from './socket-reader.js';

const SOCKS_PORT = 1080;

export async function dialProxy(proxy: URL): Promise<Socket> {
  const host = hostnameOf(proxy);
  const socket = await dial(host, proxy.protocol.startsWith('socks') && !proxy.port ? SOCKS_PORT : portOf(proxy));
  if (proxy.protocol !== 'https:') return socket;
  return connectSecurely({ socket, host }).on('error', () => socket.destroy());
}

export function proxyHeaders(proxy: URL): Record<string, string> {
  const authorization = basicAuthorization(proxy);
  return authorization ? { 'proxy-authorization': authorization } : {};
}

/** A paused connection to `name` and `port`. */
export async function tunnel(proxy: URL, name: string, port: number): Promise<Socket> {
  const socket = await dialProxy(proxy);
  const reader = new SocketReader(socket);
  try {
    const isOpen = await (proxy.protocol.startsWith('socks')
      ? askSocks(reader, name, port)
      : askHttp(reader, proxy, name, port));
    if (!isOpen) throw new Error(`the proxy ${proxy.host} refused to connect to it`);
  } catch (error) {
    socket.destroy();
    throw error;
  }
  reader.release();
  return socket;
}

async function askHttp(reader: SocketReader, proxy: URL, name: string, port: number): Promise<boolean> {
  const host = name.includes(':') ? `[${name}]:${port}` : `${name}:${port}`;
  reader.socket.write(headText(`CONNECT ${host} HTTP/1.1`, { host, ...proxyHeaders(proxy) }));
  return (await readHead(reader)).status === 200;
}

/** SOCKS 5, with no password, as in Chrome. Each of the proxy's small answers comes whole. */
async function askSocks(reader: SocketReader, name: string, port: number): Promise<boolean> {
  reader.socket.write(Buffer.from([5, 1, 0]));
  if ((await reader.read())?.[1] !== 0) return false;
  reader.socket.write(Buffer.from([5, 1, 0, 3, name.length, ...Buffer.from(name), port >> 8, port & 0xff]));
  return (await reader.read())?.[1] === 0;
}
