import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import type { Socket } from 'node:net';
import { signalGroup } from './leftovers.js';
import { own } from './owned.js';
import { real, sleep, within } from './time.js';

const KEPT_OUTPUT = 4000;

/** A program that we start, with all that it starts in turn. */
export class Child {
  /** The end of what it has printed. */
  output = '';
  /** How it ended, once it has. */
  ending: string | undefined;
  readonly ended: Promise<string>;
  readonly #process: ChildProcess;
  readonly #disown: (() => void) | undefined;

  /** A `gentle` program gets time to shut down. */
  constructor(
    command: string,
    args: string[],
    options: SpawnOptions = {},
    private readonly gentle = false,
  ) {
    const child = spawn(command, args, {
      ...options,
      detached: process.platform !== 'win32',
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.#process = child;
    this.#disown = child.pid === undefined ? undefined : own({ group: child.pid, gentle });
    for (const stream of [child.stdout, child.stderr] as Socket[]) {
      stream.setEncoding('utf8').on('data', (text: string) => (this.output = (this.output + text).slice(-KEPT_OUTPUT)));
    }
    this.ended = new Promise<string>((resolve) => {
      child.on('error', (error) => resolve(`could not be run (${error.message})`));
      child.on('exit', (code, signal) => resolve(signal ? `was killed by ${signal}` : `exited with code ${code}`));
    }).then((ending) => (this.ending = ending));
  }

  /** Its last lines, indented, to follow a message. */
  get lastWords(): string {
    const lines = this.output.trim().split('\n').slice(-10);
    return this.output.trim() ? `\nIts last output:\n${lines.map((line) => `  ${line}`).join('\n')}` : '';
  }

  /** Tries `check` until it gives something. Gives nothing if the program ends or the time runs out first. */
  async until<T>(timeout: number, check: () => T | Promise<T>, pause = 5): Promise<T | undefined> {
    const deadline = real() + timeout;
    while (this.ending === undefined && real() < deadline) {
      const result = await check();
      if (result) return result;
      await sleep(pause);
    }
    // Its last output can come after its end.
    await sleep(20);
    return undefined;
  }

  async stop(): Promise<void> {
    const { pid, stdout, stderr } = this.#process;
    if (pid === undefined) return;
    if (this.gentle && signalGroup(pid, 'SIGTERM')) {
      await within(2000, this.ended, () => '');
      // A shell ends before the server that it started.
      for (let waited = 0; waited < 1000 && stdout?.readable; waited += 10) await sleep(10);
    }
    signalGroup(pid, 'SIGKILL');
    await this.ended;
    stdout?.destroy();
    stderr?.destroy();
    this.#disown?.();
  }
}
