import { readSeen } from './page/call.js';
import type { Download } from './page/download.js';

export interface Downloads {
  /** The files that the app has handed to the browser in this spec file, oldest first. */
  readonly seen: Download[];
}

export const downloads: Downloads = {
  get seen() {
    return readSeen('downloads.seen').downloads;
  },
};
