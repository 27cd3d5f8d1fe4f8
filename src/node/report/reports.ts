import { relative } from 'node:path';
import type { Browser } from '../browsers/browser.js';
import { temporaryFolder, type TemporaryFolder } from '../process/owned.js';
import { real, today } from '../process/time.js';
import type { Notes, StepFacts } from '../../core/protocol/index.js';
import type { Settings } from '../settings/types.js';
import { messageOf } from '../../core/text/errors.js';
import { describeFailure, describeLongPoll, describeSecondLook } from '../../core/explain/failures.js';
import { Explainer } from '../../core/explain/explainer.js';
import { addPassword, hideSecrets } from '../../core/text/secrets.js';
import { codeFrame } from './code-frame.js';
import { addToError } from './errors.js';
import type { Reach } from './resources.js';
import { SourceMaps } from './source-maps.js';
import { hash } from '../../core/text/hash.js';
import type { Suite } from '../../core/steps/mocha.js';
import { Costs } from './costs.js';
import { Coverage, writeCoverage } from './coverage.js';
import { notice } from '../process/notice.js';
import { failurePath, save } from './screenshots.js';
import { Timeline, writeTimeline } from './timeline.js';

/** The main process tells its workers where to leave their parts of the reports. */
const PARTS_VARIABLE = '_AUTOWAIT_PARTS';
const SCREENSHOT_TIMEOUT = 5000;
const MAX_NOTICES = 10;
const FLOOD = 1000;

export interface StepRecord extends StepFacts {
  title: string;
  suite: Suite | undefined;
  file: string;
  browserName: string;
  duration: number;
  /** The message, if the step failed. */
  error?: string | undefined;
  stack?: string | undefined;
  /** What Node knows to have gone wrong around the app. */
  faults: string[];
  /** Absent if it is in no state for a screenshot. */
  browser: Pick<Browser, 'screenshot'> | undefined;
  locate?: ((text: string) => string) | undefined;
  reach: Reach | undefined;
}

/** Adds to a failed step's error all that is known of it. */
export type Explain = (error: unknown) => void;

/** All that one run tells beyond Mocha's own report. */
export class Reports {
  readonly coverage: Coverage | undefined;
  /** Takes the steps in place of the reports, as a hunt does. */
  divert: ((record: StepRecord) => void) | undefined;
  readonly #explainer = new Explainer();
  readonly #maps = new SourceMaps();
  readonly #secondLooks: string[] = [];
  readonly #costs = new Costs();
  readonly #began = real();
  readonly #noticed = new Set<string>();
  readonly #timeline: Timeline | undefined;
  readonly #own: TemporaryFolder | undefined;
  readonly #parts: string;

  constructor(
    private readonly settings: Settings,
    isWorker: boolean,
  ) {
    if (!isWorker && (settings.timeline || settings.coverage)) {
      this.#own = temporaryFolder();
      process.env[PARTS_VARIABLE] = this.#own.path;
    }
    this.#parts = process.env[PARTS_VARIABLE] ?? '';
    this.#timeline = settings.timeline ? new Timeline(this.#parts) : undefined;
    this.coverage = settings.coverage ? new Coverage() : undefined;
  }

  /** Takes every step, in order. */
  async step(record: StepRecord): Promise<Explain> {
    const { notes, error, faults, reach, locate: inSpecs = String } = record;
    const { jitter, timeout } = this.settings;
    const locate = (text: string): string => this.#maps.locate(inSpecs(text));
    for (const password of notes?.secrets ?? []) addPassword(password);
    if (this.divert) {
      this.divert(record);
      return () => {};
    }
    if (notes) this.#warn(record.title.startsWith('"') ? `the ${record.title}` : `"${record.title}"`, notes);
    const failure = this.#explainer.see({ failed: error !== undefined, ...record });
    this.#costs.add(record, locate);
    if (record.secondLook)
      this.#secondLooks.push(`\n  - ${fullTitle(record)}\n    ${describeSecondLook(record.secondLook)}`);
    // First, while the page is as it was.
    const [picture, saved] = failure ? await this.#screenshot(record) : [];
    if (failure) await this.#maps.load(inSpecs(JSON.stringify([failure, error, record.stack])), reach);
    const located =
      failure &&
      (JSON.parse(JSON.stringify(failure), (_, part: unknown) =>
        typeof part === 'string' ? locate(part) : part,
      ) as typeof failure);
    const lines = located && [
      codeFrame(locate(record.stack ?? ''), record.file),
      ...faults,
      describeFailure(located, timeout),
      jitter !== undefined && `Jitter was on. To repeat its delays: --autowait-jitter=${jitter}`,
      saved,
    ];
    const text = lines?.filter(Boolean).join('\n');
    if (this.#timeline) await this.#record(this.#timeline, record, locate, text, picture);
    return (thrown) => text !== undefined && addToError(thrown, text, (part) => hideSecrets(locate(part)));
  }

  /** Turns the positions in a stack of that step into those of the sources. */
  async locate({ reach, locate = String }: StepRecord, stack: string): Promise<string> {
    await this.#maps.load(stack, reach);
    return this.#maps.locate(locate(stack));
  }

  async finish(): Promise<void> {
    const { length } = this.#secondLooks;
    if (length > 0)
      notice(`${length === 1 ? '1 step' : `${length} steps`} passed at a second look:${this.#secondLooks.join('')}`);
    const costs = this.#costs.describe(real() - this.#began, this.settings.fastForward);
    if (costs) notice(costs);
    this.coverage?.flush(this.#parts);
    await this.#timeline?.finish();
    if (!this.#own) return;
    try {
      if (this.#timeline) writeTimeline(this.#parts, this.settings);
      if (this.coverage) await writeCoverage(this.#parts, this.settings);
    } finally {
      this.#own.remove();
    }
  }

  #warn(title: string, { longPolls, unseen, dropped }: Notes): void {
    const once = (key: string, text: string): void => {
      if (this.#noticed.has(key) || this.#noticed.size === MAX_NOTICES) return;
      this.#noticed.add(key);
      notice(text);
    };
    if (dropped >= FLOOD)
      once(
        'flood',
        `The app logs or starts work without end. Around ${title}, ${dropped} entries were left out of what is kept.`,
      );
    for (const work of longPolls) once(work.label, describeLongPoll(work));
    for (const element of this.settings.audit ? unseen : []) {
      once(
        element,
        `${element} changed with no known cause after a settle, around ${title}. That is possibly unseen work: mark it with hold(), or wait for its result with wait.until().`,
      );
    }
  }

  /** Gives the picture, and the line that tells of it. */
  async #screenshot(record: StepRecord): Promise<[picture?: Buffer | undefined, line?: string]> {
    if (!this.settings.failureScreenshots || !record.browser) return [];
    const title = fullTitle(record);
    try {
      const path = failurePath(this.settings.output, title, hash(`${record.browserName} ${record.file} ${title}`));
      const picture = await record.browser.screenshot(SCREENSHOT_TIMEOUT);
      return [picture, `Screenshot: ${save(path, picture)}`];
    } catch (error) {
      return [undefined, `No screenshot could be saved: ${messageOf(error).split('\n')[0]}`];
    }
  }

  async #record(
    timeline: Timeline,
    record: StepRecord,
    locate: (text: string) => string,
    explanation?: string,
    picture?: Buffer,
  ): Promise<void> {
    const { browserName, notes, error, duration, waited, reach } = record;
    await this.#maps.load(notes?.work.map(({ stack }) => stack).join('\n') ?? '', reach);
    const step = {
      title: fullTitle(record),
      browser: browserName,
      file: relative('.', record.file),
      error: error === undefined ? undefined : `${locate(error)}\n\n${explanation}`.trim(),
      picture: picture && `data:image/png;base64,${picture.toString('base64')}`,
      secondLook: record.secondLook && describeSecondLook(record.secondLook),
      end: today(),
      duration,
      waited,
      notes,
    };
    timeline.add(step, locate, reach);
  }
}

function fullTitle({ title, suite }: StepRecord): string {
  const titles = [title];
  for (let outer = suite; outer; outer = outer.parent) if (outer.title) titles.unshift(outer.title);
  return titles.join(' › ');
}
