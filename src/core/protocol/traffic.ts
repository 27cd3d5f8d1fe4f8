/** What a spec has set up in the app's pages, and what those have seen: requests, downloads and dialogs. */

export const REQUEST_LIMITS = { requests: 1000, body: 100_000 };
export const DOWNLOAD_LIMITS = { files: 100, bytes: 100 * 2 ** 20 };
export const MAX_DIALOGS = 100;
export const TOO_LARGE = 'This download was not kept: those of one spec file may have 100 MB together.';

/** Asks the host to set the cookies of a stub's answer. A page of another origin cannot send a header of its own there. */
export const COOKIES_HEADER = 'x-autowait-cookies';

export interface Stub {
  /** As the spec wrote it. */
  match: string;
  method?: string | undefined;
  url: [source: string, flags: string];
  status: number;
  statusText: string;
  headers: Array<[string, string]>;
  body: string;
  /** Whether `body` holds bytes in that form. */
  isBase64?: boolean;
  delay: number;
  fail: boolean;
  /** The number of the spec's function that gives the reply, in place of the fields above. */
  handler?: number;
  /** It gives no reply, and only keeps requests back. */
  hold?: 'held' | 'released';
}

/** What a stub's function is given. */
export interface StubbedRequest {
  method: string;
  url: string;
  /** Those that the app has set, with their names in lower case. */
  headers: Record<string, string>;
  body: string;
}

/** A page asks the spec for the reply of a stub's function. With `null` for a reply, the request goes on. */
export interface StubQuestion {
  key: string;
  handler: number;
  request: StubbedRequest;
}

/** `true` accepts a dialog, `false` and `null` dismiss it, and a text is typed into a prompt. */
export type DialogAnswer = boolean | string | null;

/** What holds in each page of the app until the file ends. */
export interface PageSetup {
  /** A page of a Node spec may hear of its set-up in several ways, and goes by the latest. */
  revision: number;
  stubs: Stub[];
  /** For the next dialogs, with rising ids. Without this list, dialogs stay native. */
  answers?: Array<{ id: number; answer: DialogAnswer }> | undefined;
  /** How far the app's date is from the real one, once the spec has used `clock`. */
  dateShift?: number | undefined;
}

export interface Dialog {
  type: 'alert' | 'confirm' | 'prompt' | 'beforeunload';
  message: string;
}

export interface SeenRequest {
  method: string;
  url: string;
  /** 0 if it failed, and undefined until then or its answer. A server's answer to a beacon is never known. */
  status: number | undefined;
  /** The text that was sent. */
  body: string;
}

/** A file of which the host has a copy. */
export interface HostedFile {
  id: string;
  name: string | undefined;
  type?: string | undefined;
}

/** A download, with the way to its content. */
export interface SavedDownload {
  name: string;
  id?: string;
  /** For one that no host has seen. */
  url?: string;
  base64?: string;
  problem?: string;
}

/** What a page of a Node spec has seen since it was last asked. */
export interface Traffic {
  revision: number;
  /** The numbers of the stubs that have answered. */
  matched: number[];
  /** Those that are new or have changed, by a key of their own. */
  requests: Array<[key: string, request: SeenRequest]>;
  downloads: SavedDownload[];
  dialogs: Dialog[];
  /** The id of the last answer that a dialog has used. */
  answered: number;
}
