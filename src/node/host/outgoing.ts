import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';

/** A request on its way to the app's server. */
export interface Outgoing {
  method: string;
  path: string;
  headers: IncomingHttpHeaders;
  /** The names of the headers, as the browser wrote them. */
  spelling: string[];
  body?: Readable | undefined;
  signal: AbortSignal;
}
