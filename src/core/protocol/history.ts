/** What was done to the page, and what came of it. */

/** `Symbol.for` key of the library that takes snapshots. A page has it only for the timeline. */
export const SNAPSHOT_KEY = 'autowait.snapshot';

export interface Action {
  /** Such as `click #pay`. */
  label: string;
  /** Milliseconds since the epoch. */
  at: number;
  /** Where the pointer was, in the viewport of the page's snapshot. */
  point?: { x: number; y: number } | undefined;
  /** The key of the snapshot ahead of it. */
  before?: string | undefined;
  /** Set if a helper did it, with no read of the page since the last action: the causes that had brought its target. */
  follows?: string[] | undefined;
}

/** Why an element has changed. */
export interface Change {
  /** From the action, through the work that it set off. */
  causes: string[];
  /** Of the code that made the change, where that is known. */
  stack: string;
}

/** The page as a step failed. */
export interface Scene {
  url: string;
  /** The elements that the step has read. With no `change`, one is as it loaded. */
  reads: Array<{ target: string; isMissing: boolean; change?: Change | undefined }>;
  /** The latest changes, where the reads do not lead to any. */
  latest: Array<{ target: string; change: Change }>;
  /** The errors and warnings that it shows, the last to change first. */
  messages: string[];
}

/** A node, as rrweb-snapshot writes it. */
export interface SnapshotNode {
  id: number;
  type: number;
  tagName?: string;
  attributes?: Record<string, unknown>;
  textContent?: string;
  childNodes?: SnapshotNode[];
  isShadow?: boolean;
  /** We add these two: a frame's page, and the number of the element's last change. */
  content?: SnapshotNode;
  change?: number;
}

export interface Snapshot {
  url: string;
  width: number;
  height: number;
  scroll: { left: number; top: number };
  root: SnapshotNode;
  changes: Change[];
}

export interface ResponseFacts {
  status: number;
  headers: Array<[string, string]>;
  /** In bytes. */
  size?: number | undefined;
}
