import type { Expectation, LookRequest, SecondLook, StepFacts, Verdict } from '../protocol/index.js';
import type { Done, Runnable } from './mocha.js';
import { StepTimer, type Timers } from './step-timer.js';

/** The app as one kind of spec reaches it: all that differs between the kinds in a step's life. */
export interface StepApp {
  readonly timers: Timers;
  readonly settings: { wait: boolean; failOnAppError: boolean; timeout: number };
  /** False for a step in Node that has not asked for the browser. It runs just as Mocha would run it. */
  readonly isUsed: boolean;
  /** Absent where no step runs twice. */
  readonly looks: Looks | undefined;
  /** Readies the app for `step`, and tells whether it may be busy. */
  prepare(step: Step, followsFailure: boolean): boolean | Promise<boolean>;
  /** Called as the step's own function starts. What it returns is called as that ends. */
  begin(step: Step): (() => void) | undefined;
  settle(beforeTeardown?: boolean): Promise<void>;
  /** What has happened in the app since this was last asked. It may find a worse error for the step. */
  gather(step: Step): StepFacts | Promise<StepFacts>;
  report?(step: Step, outcome: Outcome): Promise<void>;
}

/** What a second look asks of the app. All of it is about the latest run of the step. */
export interface Looks {
  /** As far as is known without a closer look. */
  readonly hasActed: boolean;
  /** Whether a jQuery action found no element. */
  readonly hasMissed: boolean;
  /** Whether it has had the app's own objects in its hands, through `sut()` or a script. */
  readonly hasReachedApp: boolean;
  /** Real time, and what has been jumped. */
  now(this: void): number;
  /** Whether there is skipped work that a second look would wait for. */
  mayChange(): boolean | Promise<boolean>;
  /** Whether the step has read the app, and done nothing to it. */
  onlyRead(): boolean | Promise<boolean>;
  /** Waits until skipped work has changed something, and tells whether it has. */
  look(request: LookRequest): Promise<boolean>;
  verdict(expectation: Expectation): Verdict | Promise<Verdict>;
}

export interface Outcome extends StepFacts {
  /** What Mocha is to get. Up to Mocha 6, a skip comes this way too. */
  error?: unknown;
  failed: boolean;
}

/** One run of a hook or a test. */
export class Step<App extends StepApp = StepApp> {
  /** The first thing that went wrong. */
  error: unknown;
  /** What the step's function handed to Mocha, if it called `this.skip()`. */
  skip: { signal: unknown } | undefined;
  withoutWaiting = false;
  secondLook: SecondLook | undefined;
  /** Why the step fails, though it would pass by now. */
  rejection: string | undefined;
  /** Whether the step's own function is running. */
  isRunning = false;
  hasRun = false;
  #start = 0;
  #timer: StepTimer | undefined;

  constructor(
    readonly runnable: Runnable,
    readonly app: App,
  ) {}

  /** Takes over Mocha's time-out when it is first asked for. */
  get timer(): StepTimer {
    this.#timer ??= new StepTimer(this.runnable, this.app.timers, this.#start);
    return this.#timer;
  }

  /** Whether the app is to settle after this step, and after each thing that it does. */
  get waits(): boolean {
    return this.app.settings.wait && !this.withoutWaiting;
  }

  readonly fail = (error: unknown): void => {
    this.error ||= error;
  };

  /** Takes the place of Mocha's own callback, to which it hands uncaught errors, while the function is not running. */
  readonly failUncaught = (error: unknown): void => {
    // An asynchronous skip ends its function by throwing.
    if (!this.skip) this.fail(error);
  };

  /** `body` is Mocha's own way to run the step's function. */
  run(body: (done: Done) => void, done: () => void): void {
    const { runnable, app } = this;
    this.#start = app.timers.real();
    this.#timer = undefined;
    this.isRunning = true;
    this.hasRun = true;
    const end = app.begin(this);
    body((error) => {
      end?.();
      this.#timer?.stop();
      this.isRunning = false;
      const isSkip = (error as object | undefined)?.constructor?.name.startsWith('Pending');
      if (runnable.pending || isSkip) this.skip = { signal: error };
      else this.fail(error);
      done();
    });
  }
}
