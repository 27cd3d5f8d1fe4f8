import { randomBytes } from 'node:crypto';
import { connect, createServer, type Socket } from 'node:net';
import { hostnameOf, listen, portOf } from '../process/ports.js';
import type { Parts } from './browser.js';
import type { Route } from './capabilities.js';

const SOCKS = 5;
const WITH_PASSWORD = 2;
const [IPV4, NAME] = [1, 3];
const [GRANTED, REFUSED] = [0, 5];

/**
 * WebKit can send all of its connections through a proxy, or none. This SOCKS proxy takes those for the app to the
 * host, and makes the others as WebKit would have. Only the holder of its password can use it.
 * Gives the environment that sends WebKit there; WebDriver's own capability for SOCKS has no effect on it.
 */
export async function startRelay(route: Route, parts: Parts): Promise<NodeJS.ProcessEnv> {
  const password = randomBytes(16).toString('hex');
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket)).on('error', () => socket.destroy());
    relay(socket, route, password).catch(() => socket.destroy());
  });
  parts.undo.push(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const url = `socks5://autowait:${password}@127.0.0.1:${await listen(server)}`;
  return { GIO_USE_PROXY_RESOLVER: 'libproxy', http_proxy: url, https_proxy: url, no_proxy: '', NO_PROXY: '' };
}

async function relay(socket: Socket, { app, host }: Route, password: string): Promise<void> {
  // The client sends each of these small messages whole, and then waits for the answer.
  const next = (): Promise<Buffer> => new Promise((resolve) => socket.once('data', resolve));
  if ((await next())[0] !== SOCKS) throw new Error('not SOCKS');
  socket.write(Buffer.from([SOCKS, WITH_PASSWORD]));
  if (!(await next()).toString('latin1').endsWith(password)) throw new Error('wrong password');
  socket.write(Buffer.from([1, 0]));
  const request = await next();
  socket.pause();
  const address = request.subarray(4, -2);
  const ipv6 = (): string => hostnameOf(new URL(`http://[${address.toString('hex').replace(/.{4}(?!$)/g, '$&:')}]`));
  const name = request[3] === NAME ? address.toString('latin1', 1) : request[3] === IPV4 ? address.join('.') : ipv6();
  const port = request.readUInt16BE(request.length - 2);
  const isApp = name === hostnameOf(app) && port === portOf(app);
  const answer = (code: number): Buffer => Buffer.from([SOCKS, code, 0, IPV4, 0, 0, 0, 0, 0, 0]);
  let isConnected = false;
  const peer = connect(
    { host: isApp ? hostnameOf(host) : name, port: isApp ? portOf(host) : port, noDelay: true },
    () => {
      isConnected = true;
      socket.write(answer(GRANTED));
      socket.pipe(peer).pipe(socket);
    },
  );
  peer.on('error', () => (isConnected ? socket.destroy() : socket.end(answer(REFUSED))));
  socket.on('close', () => peer.destroy());
}
