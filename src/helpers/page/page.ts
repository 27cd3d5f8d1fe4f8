import type {
  Dialog,
  Emulation,
  InputAction,
  PageSetup,
  SeenRequest,
  Stored,
  Viewport,
} from '../../core/protocol/index.js';
import type { Download } from './download.js';
import type { OtherTabs } from './other-tabs.js';
import type { PageFunction } from './page-function.js';

/** All that a helper may ask of the app's page, however that is reached. */
export interface Page {
  /** Whether it is in another process or origin than the spec, so that only JSON gets there. */
  readonly isRemote: boolean;
  /** Whether a settle is known to find nothing to wait for. */
  readonly isIdle: boolean;
  readonly setup: PageSetup;
  /** What the app has done in this file, oldest first. */
  readonly seen: { readonly requests: SeenRequest[]; readonly downloads: Download[]; readonly dialogs: Dialog[] };
  /** Absent in a browser that is not ours. */
  readonly logins?: LoginStore;
  readonly tabs: OtherTabs;

  /** Starts the browser and opens the app, where that is left until a step needs them. */
  open?(required: true): Promise<void>;
  /** Runs the page's half of a helper. Fails with a `PageError` where the page could not. */
  run<Args extends unknown[], Result>(half: PageFunction<Args, Result>, ...args: Args): Promise<Awaited<Result>>;
  input(actions: InputAction[]): Promise<void>;
  /** Gives these files to the input that the page has handed over. */
  upload(paths: string[]): Promise<void>;
  /** With no path, that of the start page. */
  urlOf(path?: string): string;
  navigate(url: string): Promise<void>;
  /** Until the file ends. */
  resize(size: Viewport): Promise<void>;
  /** Until the file ends. What `changes` leaves out stays as it is. */
  emulate(changes: Emulation): Promise<void>;
  screenshot(name: string): Promise<string>;
  /** Changes the set-up of this page, and of those that follow until the file ends. */
  configure(changes: Partial<PageSetup>): Promise<void>;
  onFileEnd(undo: () => void): void;
  /** With `owesFrame`, something has happened that the page cannot see, such as real input. */
  settle(options?: { owesFrame?: boolean }): Promise<void>;
  /** The step acts, and so never runs twice. What the page does next is the step's doing. */
  noteAction(): void;
  /** Something beside the page has acted, perhaps on the app's server. */
  noteIo(): void;
  /** `isState` is for what is not in the DOM. */
  noteRead(isState?: boolean): void;
}

/** The cookies and storage that a browser keeps for `session()`. */
export interface LoginStore {
  /** The storage that was kept under this name. */
  find(name: string): Promise<string | undefined>;
  save(name: string, stored: Stored): Promise<void>;
  /** Leaves the app for a page of ours on its origin. */
  closeApp(): Promise<void>;
  /** Removes the cookies. With a name, readies those of that login. */
  restoreCookies(name: string | null): Promise<void>;
}
