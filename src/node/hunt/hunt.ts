import type { Late, Order, Part } from '../../core/protocol/index.js';
import { real } from '../process/time.js';
import { explainTiming, isFair } from './answer-order.js';
import { plansFor } from './plans.js';
import { explainOrder, otherOrders } from './test-order.js';
import { atRandom, type Failure, type Finding, has, type Trial, type Trials } from './trials.js';

export interface Outcome {
  findings: Finding[];
  /** The failures in the ordinary order. With any, nothing was hunted. */
  broken: Failure[];
  /** What the hunt did not get to. */
  left: string[];
  /** How many other orders it has tried. */
  tried: number;
}

/** The hunt in one file's answers. */
interface FileHunt {
  file: string;
  /** Whether it passes only against a server that has not seen it yet. */
  afresh: boolean;
  /** Absent until the file has run alone. */
  plans?: Late[][];
}

/** Runs the suite in the ordinary order, and then in others until there are no more, or no time. */
export class Hunt {
  readonly #outcome: Outcome = { findings: [], broken: [], left: [], tried: 0 };
  readonly #ordinary: Part[];
  readonly #deadline: number;
  /** The other origins that the app has sent requests to. */
  readonly #unseen = new Set<string>();
  #usesServer = false;

  constructor(
    private readonly trials: Trials,
    budget: number,
    private readonly show: (progress: string) => void,
  ) {
    this.#ordinary = trials.suites.map(({ file, suite }) => ({ file, suite }));
    this.#deadline = real() + budget;
  }

  /** What it has found so far. */
  get outcome(): Outcome {
    return this.#outcome;
  }

  async run(): Promise<Outcome> {
    if (!(await this.#passesOrdinarily())) return this.#outcome;
    const [reversed, ...shuffles] = otherOrders(this.#ordinary);
    const orders = reversed ? [reversed] : [];
    const files = [...new Set(this.#ordinary.map(({ file }) => file))].map((file): FileHunt => ({
      file,
      afresh: false,
    }));
    await this.#tryOrders(orders);
    // Each file in turn, so that a budget which runs out has left none of them unseen.
    for (let open = files; open.length > 0 && this.#hasTime; open = open.filter(({ plans }) => plans?.length))
      for (const hunt of open) if (this.#hasTime) await this.#tryNextPlan(hunt);
    orders.push(...shuffles);
    await this.#tryOrders(orders);

    const { left } = this.#outcome;
    if (orders.length > 0) left.push(`${orders.length} more orders of the tests.`);
    for (const { file, plans } of files)
      if (plans?.length !== 0) left.push(`${file}: ${plans ? `${plans.length} more` : 'all'} orders of its answers.`);
    if (reversed && !this.trials.canRestart && this.#usesServer)
      left.push(
        'Tests that lean on what others left on the server. To find those, let autowait start it, with the "start" setting.',
      );
    if (this.#unseen.size > 0)
      left.push(`The answers of ${[...this.#unseen].join(', ')}: only those of the app's own server can be kept back.`);
    return this.#outcome;
  }

  get #hasTime(): boolean {
    return real() < this.#deadline;
  }

  async #passesOrdinarily(): Promise<boolean> {
    const order = { parts: this.#ordinary, late: [] };
    this.show('the ordinary order');
    const { failures } = await this.trials.run(order, false);
    if (failures.length === 0) return true;
    const again = await this.trials.run(order, true);
    this.#outcome.broken = failures.filter((failure) => has(again, failure));
    if (this.#outcome.broken.length === 0) this.#outcome.findings = failures.map(atRandom);
    return false;
  }

  async #tryOrders(orders: Part[][]): Promise<void> {
    while (orders.length > 0 && this.#hasTime) {
      const parts = orders.shift() as Part[];
      this.show('another order of the tests');
      this.#outcome.tried++;
      await this.#explainOrder(await this.trials.run({ parts, late: [] }, true), parts);
    }
  }

  /** One failure for each top-level suite: the others are likely to have the same cause. */
  async #explainOrder({ failures }: Trial, parts: Part[]): Promise<void> {
    const isKnown = ({ part }: Failure): boolean =>
      this.#outcome.findings.some(
        ({ failure }) => failure.part.file === part.file && failure.part.suite === part.suite,
      );
    for (const failure of failures) {
      if (isKnown(failure)) continue;
      if (!this.#hasTime && this.#outcome.findings.length > 0)
        return void this.#outcome.left.push(`Why "${failure.title}" failed in another order.`);
      this.show(`narrowing down the failure of "${failure.title}"`);
      this.#outcome.findings.push(await explainOrder(this.trials, failure, parts, this.#ordinary));
    }
  }

  async #tryNextPlan(hunt: FileHunt): Promise<void> {
    const parts = [{ file: hunt.file }];
    const run = (order: Order): Promise<Trial> => this.trials.run(order, hunt.afresh);
    hunt.plans ??= await this.#record(hunt);
    if (!this.#hasTime) return;
    const found = this.#outcome.findings.filter(({ failure }) => failure.part.file === hunt.file);
    // What is known to fail one test would hide the rest.
    const isKnown = ({ request, nth }: Late): boolean =>
      found.some(({ order }) => order?.late.some((other) => other.request === request && other.nth === nth));
    const late = hunt.plans.shift()?.filter((one) => !isKnown(one)) ?? [];
    if (late.length === 0) return;
    this.show(`${hunt.file}, with ${late.length} late ${late.length === 1 ? 'answer' : 'answers'}`);
    this.#outcome.tried++;
    const trial = await run({ parts, late });
    const [failure] = trial.failures;
    if (!failure || found.some((known) => known.failure.title === failure.title)) return;
    if (!isFair(trial)) {
      // The others of the plan have not had their turn.
      if (late.length > 1) hunt.plans.push(late.slice(0, late.length >> 1), late.slice(late.length >> 1));
      return;
    }
    this.show(`narrowing down the failure of "${failure.title}"`);
    this.#outcome.findings.push(await explainTiming(this.trials, run, failure, parts, late));
  }

  /** Runs the file alone, twice. */
  async #record(hunt: FileHunt): Promise<Late[][]> {
    const { file } = hunt;
    const order = { parts: [{ file }], late: [] };
    this.show(`${file}, alone`);
    const first = await this.trials.run(order, true);
    if (first.failures.length > 0) {
      await this.#explainOrder(
        first,
        this.#ordinary.filter((part) => part.file === file),
      );
      this.#outcome.left.push(`${file}: the orders of its answers, since it fails alone.`);
      return [];
    }
    this.#noteServers(first);
    if (first.answers.length === 0) return [];
    let second = await this.trials.run(order, false);
    hunt.afresh = second.failures.length > 0;
    if (hunt.afresh) second = await this.trials.run(order, true);
    if (second.failures.length === 0) return plansFor(first, second);
    if (this.trials.canRestart) this.#outcome.findings.push(atRandom(second.failures[0] as Failure));
    else
      this.#outcome.left.push(
        `${file}: it fails when it runs again. Let autowait start the server, with the "start" setting.`,
      );
    return [];
  }

  #noteServers({ steps, answers }: Trial): void {
    this.#usesServer ||= answers.some(({ request }) => !request.startsWith('GET'));
    for (const { notes, reach } of steps)
      for (const { kind, url = '' } of notes?.work ?? [])
        if (kind === 'request' && url.startsWith('http') && !reach?.(new URL(url)))
          this.#unseen.add(new URL(url).origin);
  }
}
