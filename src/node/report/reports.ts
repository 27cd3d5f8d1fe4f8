import { relative } from 'node:path';
import type { Browser } from '../browsers/browser.js';
import { temporaryFolder, type TemporaryFolder } from '../process/owned.js';
import { real, today } from '../process/time.js';
import type { Notes, StepFacts } from '../../core/protocol/index.js';
import type { Settings } from '../settings/types.js';
import { messageOf } from '../../core/text/errors.js';
import { describeLongPoll, describeSecondLook, Explainer } from '../../core/explain/failures.js';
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
  /** What Node knows to have gone wrong around the app. */
  faults: string[];
  /** Absent if it is in no state for a screenshot. */
  browser: Pick<Browser, 'screenshot' | 'picture'> | undefined;
  locate?: ((text: string) => string) | undefined;
}

/** All that one run tells beyond Mocha's own report. */
export class Reports {
  readonly coverage: Coverage | undefined;
  readonly #explainer: Explainer;
  readonly #secondLooks: string[] = [];
  readonly #costs = new Costs();
  readonly #began = real();
  readonly #noticed = new Set<string>();
  readonly #timeline: Timeline | undefined;
  readonly #own: TemporaryFolder | undefined;
  readonly #parts: string;
  readonly #lastPictures = new Map<string, string | undefined>();

  constructor(
    private readonly settings: Settings,
    isWorker: boolean,
  ) {
    if (!isWorker && (settings.timeline || settings.coverage)) {
      this.#own = temporaryFolder();
      process.env[PARTS_VARIABLE] = this.#own.path;
    }
    this.#explainer = new Explainer(settings.timeout);
    this.#parts = process.env[PARTS_VARIABLE] ?? '';
    this.#timeline = settings.timeline ? new Timeline(this.#parts) : undefined;
    this.coverage = settings.coverage ? new Coverage() : undefined;
  }

  /** Takes every step, in order. For one that failed, gives what is to be added to its error. */
  async step(record: StepRecord): Promise<string> {
    const { notes, error, faults, locate = String } = record;
    const failed = error !== undefined;
    if (notes) this.#warn(record.title.startsWith('"') ? `the ${record.title}` : `"${record.title}"`, notes);
    const explanation = this.#explainer.see({ failed, ...record });
    this.#costs.add(record, locate);
    if (record.secondLook)
      this.#secondLooks.push(`\n  - ${fullTitle(record)}\n    ${describeSecondLook(record.secondLook)}`);
    if (this.#timeline) await this.#record(this.#timeline, record, explanation);
    if (!failed) return '';
    const { jitter } = this.settings;
    const lines = [
      ...faults,
      locate(explanation),
      jitter !== undefined && `Jitter was on. To repeat its delays: --autowait-jitter=${jitter}`,
      await this.#screenshot(record),
    ];
    return lines.filter(Boolean).join('\n');
  }

  async finish(): Promise<void> {
    const { length } = this.#secondLooks;
    if (length > 0)
      notice(`${length === 1 ? '1 step' : `${length} steps`} passed at a second look:${this.#secondLooks.join('')}`);
    const costs = this.#costs.describe(real() - this.#began, this.settings.fastForward);
    if (costs) notice(costs);
    this.coverage?.flush(this.#parts);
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

  async #screenshot(record: StepRecord): Promise<string> {
    if (!this.settings.failureScreenshots || !record.browser) return '';
    const title = fullTitle(record);
    try {
      const path = failurePath(this.settings.output, title, hash(`${record.browserName} ${record.file} ${title}`));
      return `Screenshot: ${save(path, await record.browser.screenshot(SCREENSHOT_TIMEOUT))}`;
    } catch (error) {
      return `No screenshot could be saved: ${messageOf(error).split('\n')[0]}`;
    }
  }

  async #record(timeline: Timeline, record: StepRecord, explanation: string): Promise<void> {
    const { browser, browserName, notes, error, duration, waited, locate = String } = record;
    const end = today();
    if (error === undefined && record.withoutWaiting) this.#lastPictures.delete(browserName);
    else if (error !== undefined || notes?.changed || !this.#lastPictures.has(browserName)) {
      // A step with no picture is still worth showing.
      const picture =
        timeline.hasRoom || error !== undefined
          ? await browser?.picture(SCREENSHOT_TIMEOUT).catch(() => undefined)
          : undefined;
      this.#lastPictures.set(browserName, picture && timeline.keep(picture));
    }
    for (const work of notes?.work ?? []) work.stack = locate(work.stack.split('\n', 6).join('\n'));
    timeline.add({
      title: fullTitle(record),
      browser: browserName,
      file: relative('.', record.file),
      error: error === undefined ? undefined : `${error}\n\n${locate(explanation)}`.trim(),
      picture: this.#lastPictures.get(browserName),
      secondLook: record.secondLook && describeSecondLook(record.secondLook),
      end,
      duration,
      waited,
      notes,
    });
  }
}

function fullTitle({ title, suite }: StepRecord): string {
  const titles = [title];
  for (let outer = suite; outer; outer = outer.parent) if (outer.title) titles.unshift(outer.title);
  return titles.join(' › ');
}
