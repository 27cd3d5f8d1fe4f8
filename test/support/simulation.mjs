// The probe's books and its settle, on a clock that is only a queue, so that rules are tested with no browser.
import { load } from '../unit/load.mjs';

const { Ledger } = await load('web/probe/ledger/ledger');
const { Journal } = await load('web/probe/ledger/journal');
const { Schedule } = await load('web/probe/engine/schedule');
const { settle } = await load('web/probe/engine/settle');
export const { DEFAULT_PROBE_CONFIG } = await load('core/protocol/index');

const FRAME = 16;

export class Simulation {
  at = 0;
  frames = 0;
  #queue = [];

  constructor(settings = {}) {
    const after = (delay) => new Promise((resolve) => this.after(delay, resolve));
    this.config = { ...DEFAULT_PROBE_CONFIG, ...settings };
    this.clock = {
      offset: 0,
      lead: 0,
      now: () => this.at + this.clock.offset,
      real: () => this.at,
      date: (real) => real,
      task: (callback) => this.after(0, callback),
      sharedTask: (callback) => this.after(0, callback),
      turn: () => after(0),
      frame: () => {
        this.frames++;
        return after(FRAME);
      },
    };
    this.ledger = new Ledger(this.config, this.clock);
    this.journal = new Journal(this.ledger, this.clock, false);
    this.sweep = () => this.ledger.sweep();
    this.mayRenderWork = () => true;
    this.render = this.clock.frame;
    this.schedule = new Schedule(this.clock);
    this.mayJump = false;
    this.released = after;
  }

  after(delay, callback) {
    const at = this.at + delay;
    this.#queue.splice(this.#queue.findLastIndex((task) => task.at <= at) + 1, 0, { at, callback });
  }

  /** Starts work at the call site `key`. It ends after `duration`, as the cause of what `then` starts. */
  start({ duration, ...spec }, then) {
    const delay = spec.kind === 'timer' ? duration : undefined;
    const work = this.ledger.start({ label: '', untraced: true, delay, ...spec });
    this.after(duration, () => {
      this.ledger.finish(work);
      then?.();
    });
    return work;
  }

  /** A timer that a jump can run, as the tracker makes them. */
  timer(delay, then, spec = {}) {
    const skip = delay > this.config.timerLimit ? 'long-timer' : undefined;
    const work = this.ledger.start({
      kind: 'timer',
      key: String(delay),
      label: '',
      untraced: true,
      isTimed: true,
      delay,
      skip,
      ...spec,
    });
    const run = () => {
      if (!this.schedule.timers.delete(timer)) return;
      this.ledger.finish(work);
      then?.();
    };
    const timer = {
      due: work.start + delay,
      run,
      arm: (left) => this.after(left, () => this.schedule.isStale || run()),
    };
    this.schedule.timers.add(timer);
    timer.arm(delay);
    return work;
  }

  /** Runs `act` as a step, and the clock until the app has settled. */
  async step(act) {
    this.ledger.act();
    act();
    let result;
    this.ledger.beginSettle();
    const settling = settle(this, { timeout: this.config.timeout }).then((ended) => (result = ended));
    while (!result) {
      const task = this.#queue.shift();
      // With nothing left to run, the settle has thrown.
      if (!task) await settling;
      this.at = task.at;
      task.callback();
      // As between two tasks in a browser.
      for (let turn = 0; turn < 60; turn++) await undefined;
    }
    this.schedule.sync();
    this.ledger.endSettle();
    return result;
  }
}
