import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type LookupFunction, type Server, type Socket } from 'node:net';

/** The first byte of a connection that speaks TLS. */
export const TLS_HANDSHAKE = 0x16;

const toLoopback: LookupFunction = (_name, _options, found) =>
  process.nextTick(found, null, [
    { address: '127.0.0.1', family: 4 },
    { address: '::1', family: 6 },
  ]);

export async function dial(host: string, port: number, signal?: AbortSignal): Promise<Socket> {
  // Browsers take every name under `localhost` for this machine. Node asks the system, which may not.
  const lookup = /\.localhost\.?$/i.test(host) ? toLoopback : undefined;
  const socket = connect({ host, port, lookup, autoSelectFamily: true, noDelay: true });
  // Whoever uses it hears of a later failure by its closing.
  socket.on('error', () => socket.destroy());
  try {
    await once(socket, 'connect', { signal });
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

const reserved = new Set<number>();

/** Keeps our servers off a port on which the app may not be listening yet. The host would pass its requests on to itself. */
export function reservePort(port: number): void {
  reserved.add(port);
}

export async function listen(server: Server, host = '127.0.0.1', port = 0): Promise<number> {
  if (reserved.has(port)) throw new Error('that is the port of the app');
  await once(server.listen(port, host), 'listening');
  const given = (server.address() as AddressInfo).port;
  if (!reserved.has(given)) return given;
  server.close();
  return listen(server, host);
}

/** For a program that cannot pick its own port. */
export async function freePort(): Promise<number> {
  const server = createServer();
  const port = await listen(server);
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export function accepts(port: number): Promise<boolean> {
  return dial('127.0.0.1', port, AbortSignal.timeout(3000)).then(
    (socket) => socket.destroy().destroyed,
    () => false,
  );
}

export function portOf(url: URL): number {
  return Number(url.port || (url.protocol === 'https:' ? 443 : 80));
}

/** An IPv6 address loses its brackets. */
export function hostnameOf(url: URL): string {
  return url.hostname.replace(/[[\]]/g, '');
}

export function basicAuthorization({ username, password }: URL): string | undefined {
  const credentials = `${unescape(username)}:${unescape(password)}`;
  return username ? `Basic ${Buffer.from(credentials, 'latin1').toString('base64')}` : undefined;
}
