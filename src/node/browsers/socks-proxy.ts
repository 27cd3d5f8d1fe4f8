import { randomBytes } from 'node:crypto';
import { createServer, type Socket } from 'node:net';
import { dialProxy, proxyHeaders, tunnel } from '../host/tunnel.js';
import { dial, hostnameOf, listen, portOf, TLS_HANDSHAKE } from '../process/ports.js';
import type { Resources } from './browser.js';
import type { Launch } from './capabilities.js';
import type { Route } from '../routing/route.js';
import { proxyFor, proxySettings } from '../routing/proxy-settings.js';
import type { ProxySettings } from '../routing/system-proxy.js';
import type { Capabilities } from '../settings/types.js';

const SOCKS = 5;
const WITH_PASSWORD = 2;
const [IPV4, NAME] = [1, 3];
const [GRANTED, REFUSED] = [0, 5];

/** With no route there is no relay. WebKit and its driver would still send loopback to the user's proxy. */
export async function webkitVariables({ route, settings }: Launch, parts: Resources): Promise<NodeJS.ProcessEnv> {
  if (route) return startSocksProxy(route, parts, settings.capabilities);
  return { no_proxy: [process.env.no_proxy ?? process.env.NO_PROXY, '127.0.0.1', 'localhost'].filter(Boolean).join() };
}

/**
 * WebKit can send all of its connections through a proxy, or none. This SOCKS proxy takes those for the app to the
 * host, and makes the others as WebKit would have. Only the holder of its password can use it.
 * Gives the environment that sends WebKit there; WebDriver's own capability for SOCKS has no effect on it.
 */
async function startSocksProxy(route: Route, parts: Resources, capabilities: Capabilities): Promise<NodeJS.ProcessEnv> {
  const proxies = proxySettings(capabilities);
  const password = randomBytes(16).toString('hex');
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket)).on('error', () => socket.destroy());
    relay(socket, route, password, proxies).catch(() => socket.destroy());
  });
  parts.undo.push(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const url = `socks5://autowait:${password}@127.0.0.1:${await listen(server)}`;
  return { GIO_USE_PROXY_RESOLVER: 'libproxy', http_proxy: url, https_proxy: url, no_proxy: '', NO_PROXY: '' };
}

async function relay(socket: Socket, { app, host }: Route, password: string, proxies: ProxySettings): Promise<void> {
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
  const ip = (): string => (request[3] === IPV4 ? address.join('.') : ipv6());
  const name = request[3] === NAME ? address.toString('latin1', 1) : ip();
  const port = request.readUInt16BE(request.length - 2);
  const isApp = name === hostnameOf(app) && port === portOf(app);
  const answer = (code: number): Buffer => Buffer.from([SOCKS, code, 0, IPV4, 0, 0, 0, 0, 0, 0]);
  if (!isApp && (proxyFor(proxies, name, port, false) || proxyFor(proxies, name, port, true))) {
    // Which proxy it is to be depends on the protocol, which only the first bytes tell.
    socket.resume().write(answer(GRANTED));
    const first = await next();
    socket.pause();
    return join(socket, await openOnward(proxies, name, port, first));
  }
  const peer = await (isApp ? dial(hostnameOf(host), portOf(host)) : dial(name, port)).catch(() => undefined);
  if (!peer) return void socket.end(answer(REFUSED));
  socket.write(answer(GRANTED));
  join(socket, peer);
}

/** Connects by the user's proxy settings, and sends the `first` bytes. */
async function openOnward(proxies: ProxySettings, name: string, port: number, first: Buffer): Promise<Socket> {
  const isSecure = first[0] === TLS_HANDSHAKE;
  const proxy = proxyFor(proxies, name, port, isSecure);
  const text = first.toString('latin1');
  if (!proxy || isSecure || proxy.protocol.startsWith('socks') || /^upgrade:/im.test(text)) {
    const peer = await (proxy ? tunnel(proxy, name, port) : dial(name, port));
    peer.write(first);
    return peer;
  }
  // Many proxies tunnel only to port 443. This rewrites one request, so the connection must carry no second one.
  const { origin } = new URL(`http://${name.includes(':') ? `[${name}]` : name}:${port}`);
  const added = Object.entries({ ...proxyHeaders(proxy), connection: 'close' }).map(
    (field) => `${field.join(': ')}\r\n`,
  );
  const request = text
    .replace(/^connection:.*\r\n/im, '')
    .replace(/ (.*\r\n)/, (_, rest: string) => ` ${origin}${rest}${added.join('')}`);
  const peer = await dialProxy(proxy);
  peer.write(request, 'latin1');
  return peer;
}

function join(socket: Socket, peer: Socket): void {
  if (socket.destroyed) peer.destroy();
  peer.on('error', () => socket.destroy());
  socket.on('close', () => peer.destroy());
  socket.pipe(peer).pipe(socket);
}
