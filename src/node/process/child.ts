import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { detachable } from './command.js';
import { signalGroup } from './leftovers.js';
import { own } from './owned.js';
import { real, sleep, within } from './time.js';

const KEPT_OUTPUT = 4000;

interface Options {
  env?: NodeJS.ProcessEnv;
  shell?: boolean;
  /** It gets time to shut down. */
  gentle?: boolean;
  /** Its input stays open until it is stopped. Some servers and watchers take the end of their input for a stop. */
  keepsInput?: boolean;
  platform?: NodeJS.Platform;
}

/** A program that we start, with all that it starts in turn. */
export class Child {
  /** The end of what it has printed. */
  output = '';
  /** How it ended, once it has. */
  ending: string | undefined;
  readonly ended: Promise<string>;
  readonly #process: ChildProcess;
  readonly #gentle: boolean;
  readonly #platform: NodeJS.Platform;
  /** The id by which it and its own children are signalled, while that is still theirs. */
  #group: number | undefined;
  #disown: (() => void) | undefined;

  constructor(program: string, args: string[], options: Options = {}) {
    const { env, shell = false, gentle = false, keepsInput = false, platform = process.platform } = options;
    const command = detachable({ program, args, shell }, platform);
    const child = spawn(command.program, command.args, {
      env,
      shell: command.shell,
      // Windows would otherwise end it along with us, ahead of the reaper, which finds its children only through it.
      detached: true,
      stdio: [keepsInput ? 'pipe' : 'ignore', 'pipe', 'pipe'],
    });
    this.#process = child;
    this.#gentle = gentle;
    this.#platform = platform;
    this.#group = child.pid;
    if (child.pid !== undefined) this.#disown = own({ group: child.pid, gentle });
    child.on('exit', () => {
      // Once nothing is left under an id, the system may give it to another program.
      if (!this.#signal(0)) this.#release();
    });
    for (const stream of [child.stdout, child.stderr] as Socket[]) {
      stream.setEncoding('utf8').on('data', (text: string) => {
        this.output = (this.output + text).slice(-KEPT_OUTPUT);
      });
    }
    this.ended = new Promise<string>((resolve) => {
      child.on('error', (error) => resolve(`could not be run (${error.message})`));
      child.on('exit', (code, signal) => resolve(signal ? `was killed by ${signal}` : `exited with code ${code}`));
    }).then((ending) => {
      this.ending = ending;
      return ending;
    });
  }

  /** Its last lines, indented, to follow a message. */
  get lastOutput(): string {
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
    const { pid, stdin, stdout, stderr } = this.#process;
    if (pid === undefined) return;
    if (this.#gentle && this.#signal('SIGTERM')) {
      await within(2000, this.ended, () => '');
      // A shell ends before the server that it started.
      for (let waited = 0; waited < 1000 && stdout?.readable; waited += 10) await sleep(10);
    }
    this.#signal('SIGKILL');
    await this.ended;
    for (const stream of [stdin, stdout, stderr]) stream?.destroy();
    this.#release();
  }

  #signal(signal: NodeJS.Signals | 0): boolean {
    return this.#group !== undefined && signalGroup(this.#group, signal, this.#platform);
  }

  #release(): void {
    this.#group = undefined;
    this.#disown?.();
  }
}
