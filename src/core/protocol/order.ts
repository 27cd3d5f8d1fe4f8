/** An order of tests and answers, which `autowait hunt` tries and the `replay` setting repeats. */

/** A file, or a part of it. */
export interface Part {
  /** From the project's folder. */
  file: string;
  /** The title of a top-level suite. `''` stands for the tests outside any. */
  suite?: string | undefined;
  /** The full title of its one test that is to run. */
  test?: string | undefined;
}

/** An answer that the host keeps back until the page has nothing else to do. */
export interface Late {
  /** Such as `GET /api/orders?page=*`. */
  request: string;
  /** Which of the file's requests that match it is, from 0. */
  nth: number;
  /** The user's next action goes ahead of it too. */
  overlaps?: boolean | undefined;
  /** It only lets this many other answers pass. */
  after?: number | undefined;
}

export interface Order {
  parts: Part[];
  late: Late[];
}

/** What the page tells the host, many times a second, while answers may be late. */
export interface PageState {
  /** The URLs of all that it waits for, unless it also waits for something else. */
  awaited: string[] | undefined;
  /** The numbers of the late answers that need wait for an action no longer. */
  overlapped: number[];
}

/** The host's reply: the late answers that the next action is to go ahead of. */
export type Overlaps = Array<[id: number, url: string]>;
