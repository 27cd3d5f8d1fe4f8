import { existsSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { isInside } from '../host/files.js';
import type { NodeCalls, PageCalls, RunnerOptions } from '../../core/protocol/index.js';
import type { Settings } from '../settings/types.js';
import { FatalError } from '../../core/text/errors.js';
import type { Handlers } from '../../core/protocol/rpc.js';
import { requireApp, requireUp } from './app-server.js';
import type { Channel } from './channel.js';
import { resetWindow } from './reset.js';
import type { Session } from './session.js';
import { tidyWindows } from './windows.js';

/** Mocha takes only files, so this one stands for the page that the "runnerUrl" setting names. */
export const RUNNER_URL_FILE = join(__dirname, 'runner-url.html');

/** The folder from which a runner page is served, and its path there. */
export function placeOf(file: string, { app, runnerUrl = '' }: Settings): { root: string | undefined; path: string } {
  if (file === RUNNER_URL_FILE) return { root: undefined, path: runnerUrl };
  const root =
    [app?.folder, process.cwd()].find((folder) => folder && isInside(folder, file)) ??
    packageOf(dirname(file)) ??
    dirname(file);
  return { root, path: `/${relative(root, file).split(sep).map(encodeURIComponent).join('/')}` };
}

function packageOf(folder: string): string | undefined {
  if (existsSync(join(folder, 'package.json'))) return folder;
  return dirname(folder) === folder ? undefined : packageOf(dirname(folder));
}

/** An HTML page that brings its own Mocha. */
export class RunnerPage {
  readonly #place: ReturnType<typeof placeOf>;
  #channel: Channel | undefined;
  #count: ReturnType<PageCalls['count']> | undefined;

  constructor(
    private readonly session: Session,
    file: string,
    private readonly options: RunnerOptions,
  ) {
    this.#place = placeOf(file, session.settings);
  }

  /** Opens the page, unless it is open, and counts its tests. Its Mocha is held at the start. */
  async open(): Promise<ReturnType<PageCalls['count']>> {
    if (this.#channel?.isOpen && this.#count) return this.#count;
    const { session } = this;
    const { settings } = session;
    const { root, path } = this.#place;
    if (settings.app || !root) await requireUp(requireApp(settings));
    await resetWindow(session);
    this.#channel = await session.openPage(path, {}, { root });
    const count = (this.#count = await this.#channel.call('count', this.options));
    if (count.started) return count;
    const causes = [...session.faults(), ...count.problems];
    const advice =
      causes.length > 0
        ? causes
        : ['It must load mocha.js and call mocha.run(). If it does so very late, raise the "timeout" setting.'];
    throw new FatalError([`The runner page ${decodeURI(path)} never started Mocha.`, ...advice].join('\n'));
  }

  async run(handlers: Handlers<NodeCalls>): Promise<void> {
    Object.assign(this.#channel?.handlers ?? {}, handlers);
    await this.#channel?.call('run', null);
  }

  /** Tells what went wrong, if the browser froze or crashed after the last step. */
  close(): Promise<string | undefined> {
    this.session.closePage();
    return tidyWindows(this.session);
  }

  /** Turns the URLs of the page's scripts into paths of files. */
  readonly locate = (text: string): string => {
    const { root } = this.#place;
    return text.replace(/https?:\/\/[^\s()/]+(\/[^\s():?]*)(?:\?[^\s():]*)?(?=:\d+:\d+)/g, (url, path: string) => {
      const file = root && url.startsWith(`${this.session.origin}/`) && join(root, unescape(path));
      return file && existsSync(file) ? relative('.', file) : url;
    });
  };
}
