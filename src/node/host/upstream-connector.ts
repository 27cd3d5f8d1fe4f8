import { once } from 'node:events';
import { isIP, type Socket } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import { mappedAddress } from '../routing/chromium-flags.js';
import { proxyFor, proxySettings } from '../routing/proxy-settings.js';
import { dial, hostnameOf, portOf } from '../process/ports.js';
import type { Settings } from '../settings/types.js';
import { dialProxy, proxyHeaders, tunnel } from './tunnel.js';

/** An open connection to the app's server. */
export interface Connection {
  socket: Socket;
  /** What TLS agreed on. */
  protocol?: string;
  /** If it ends at a proxy, what each request must tell that. */
  proxy?: { origin: string; headers: Record<string, string> };
}

/** How Node reaches the app's server: at the address where the user's browser would find it. */
export class UpstreamConnector {
  constructor(
    readonly url: URL,
    private readonly settings: Settings,
  ) {}

  async open(protocols: string[], signal: AbortSignal): Promise<Connection> {
    const connection = await this.reach(signal);
    if (this.url.protocol !== 'https:') return connection;
    const name = hostnameOf(this.url);
    const socket = connectSecurely({
      socket: connection.socket,
      ALPNProtocols: protocols,
      // Development servers sign their own certificates.
      rejectUnauthorized: false,
      ...(!isIP(name) && { servername: name }),
    });
    socket.on('error', () => socket.destroy());
    await once(socket, 'secureConnect', { signal }).catch((error: unknown) => {
      socket.destroy();
      throw error;
    });
    return { socket, protocol: socket.alpnProtocol || 'http/1.1' };
  }

  /** A connection with no TLS yet. A proxy is asked only for a name that this machine does not know. */
  async reach(signal: AbortSignal): Promise<Connection> {
    const { url, settings } = this;
    const [name, port] = [hostnameOf(url), portOf(url)];
    try {
      return { socket: await dial(...mappedAddress(url, settings.capabilities), signal) };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).syscall !== 'getaddrinfo') throw error;
      const isSecure = url.protocol === 'https:';
      const proxy = proxyFor(proxySettings(settings.capabilities), name, port, isSecure);
      if (!proxy) throw error;
      if (isSecure || proxy.protocol.startsWith('socks')) return { socket: await tunnel(proxy, name, port) };
      return { socket: await dialProxy(proxy), proxy: { origin: url.origin, headers: proxyHeaders(proxy) } };
    }
  }
}
