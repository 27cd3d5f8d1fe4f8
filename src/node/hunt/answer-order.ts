/** Finds the fewest late answers that fail a test, and what they race with. */
import type { Late, Order, Part, WorkSummary } from '../../core/protocol/index.js';
import { mostRelevant, parseStack, shortFrame } from '../../core/explain/stacks.js';
import type { Answer } from '../host/late-answers.js';
import { atRandom, confirm, type Failure, type Finding, has, shrink, type Trial, type Trials } from './trials.js';

/** From this many, the answers that a late one must follow are counted and not named. */
const MANY = 4;

type Run = (order: Order) => Promise<Trial>;

/** A step that fails while an answer still waits for the next action has read the page, which no hunt could see. */
export function isFair({ steps }: Trial): boolean {
  return !steps.some(({ skipped }) => skipped?.some((work) => work.skipped === 'overlapped'));
}

/** `failure` has come with the answers of `plan` late. */
export async function explainTiming(
  trials: Trials,
  run: Run,
  failure: Failure,
  parts: Part[],
  plan: Late[],
): Promise<Finding> {
  let failed: Trial | undefined;
  const fails = async (order: Order): Promise<boolean> => {
    const trial = await run(order);
    const hasFailed = has(trial, failure) && isFair(trial);
    if (hasFailed) failed = trial;
    return hasFailed;
  };
  const late = await shrink(plan, (some) => fails({ parts, late: some }));
  const finding = await confirm(fails, { failure, sentence: '', order: { parts, late } }, { parts, late: [] });
  if (!finding.order || !failed) return atRandom(failure);

  const whole = failed;
  const held = whole.answers.filter((answer) => answer.late);
  const names = await Promise.all(
    held.toSorted((one, other) => one.askedAt - other.askedAt).map((answer) => nameAnswer(trials, whole, answer)),
  );
  const subject = `${names.join(' and ')} ${names.length > 1 ? 'answer' : 'answers'}`;
  if (late.some(({ overlaps }) => overlaps))
    return { ...finding, sentence: `fails when ${subject} after ${nextAction(whole)}` };

  // The fewest other answers that must come first. One more than there are stands for a timer or an animation.
  const passing = passedBy(whole).length;
  let [low, high] = [1, passing + 1];
  while (low < high) {
    const after = (low + high) >> 1;
    if (await fails({ parts, late: late.map((one) => ({ ...one, after })) })) high = after;
    else low = after + 1;
  }
  const last = passedBy(failed)[Math.min(low, passing) - 1];
  const timed = low > passing && (await nameTimed(trials, whole));
  const ofAnswers =
    last &&
    (low >= passing && passing >= MANY ? `all ${passing} answers beside it` : await nameAnswer(trials, failed, last));
  const rival = timed || ofAnswers;
  return { ...finding, sentence: `fails when ${subject} ${rival ? `after ${rival}` : 'late'}` };
}

/** From when the first late answer was asked for, until it was let go. */
function spanOf({ answers }: Trial): [from: number, to: number] {
  const held = answers.filter(({ late }) => late);
  return [Math.min(...held.map(({ askedAt }) => askedAt)), Math.min(...held.map(({ sentAt }) => sentAt))];
}

function passedBy(trial: Trial): Answer[] {
  const [from, to] = spanOf(trial);
  return trial.answers.filter(({ late, sentAt }) => !late && sentAt > from && sentAt < to);
}

function nextAction(trial: Trial): string {
  const [from] = spanOf(trial);
  const action = trial.steps.flatMap(({ notes }) => notes?.actions ?? []).find(({ at }) => at > from);
  return action ? `the next action, \`${action.label}\`` : 'the next action';
}

async function nameAnswer(trials: Trials, trial: Trial, { request, url, askedAt }: Answer): Promise<string> {
  const distance = ({ start }: WorkSummary): number => Math.abs(start - askedAt);
  const works = workOf(trial).filter((work) => work.url === url && work.kind !== 'body');
  return `\`${request}\`${await placeOf(trials, trial, works.toSorted((one, other) => distance(one) - distance(other))[0])}`;
}

/** The timer or the animation that ended last while the answer was kept back. */
async function nameTimed(trials: Trials, trial: Trial): Promise<string | undefined> {
  const [from, to] = spanOf(trial);
  const endOf = ({ start, age }: WorkSummary): number => start + age;
  const ended = workOf(trial).filter(
    (work) => /^(timer|interval|animation)$/.test(work.kind) && !work.skipped && endOf(work) > from && endOf(work) < to,
  );
  const [last] = ended.toSorted((one, other) => endOf(other) - endOf(one));
  return last && `the end of the ${last.kind} \`${last.label}\`${await placeOf(trials, trial, last)}`;
}

function workOf({ steps }: Trial): WorkSummary[] {
  return steps.flatMap(({ notes }) => notes?.work ?? []);
}

async function placeOf(trials: Trials, { steps }: Trial, work: WorkSummary | undefined): Promise<string> {
  const step = work && steps.find(({ notes }) => notes?.work.includes(work));
  const [frame] = step ? mostRelevant(parseStack(await trials.locate(step, work.stack)), 1) : [];
  return frame ? ` (${shortFrame({ ...frame, name: '' })})` : '';
}
