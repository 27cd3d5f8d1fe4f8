import type { Action, ResponseFacts, TimelineStep, WorkSummary } from '../../core/protocol/index.js';
import { formatFrame, parseStack, mostRelevant } from '../../core/explain/stacks.js';
import { element, milliseconds } from './element.js';
import { showPage } from './page.js';

const MAX_INDENT = 6;

export function showDetail(
  into: HTMLElement,
  { title, file, browser, duration, waited, error, notes, picture, after, secondLook }: TimelineStep,
): void {
  const section = (heading: string, ...content: Node[]): Node[] =>
    content.length > 0 ? [element('h3', {}, heading), ...content] : [];
  const text = (lines: string[] = [], className = ''): Node[] =>
    lines.length > 0 ? [element('pre', { className }, lines.join('\n'))] : [];
  into.replaceChildren(
    element('h2', {}, title),
    element(
      'p',
      { className: 'quiet' },
      `${file} · ${browser} · ran for ${milliseconds(duration)} · waited for ${milliseconds(waited)}`,
    ),
    ...text(error === undefined ? [] : [error], 'error'),
    ...section('Actions', actionsOf(notes?.actions ?? [], after)),
    ...section('Second look', ...text(secondLook === undefined ? [] : [secondLook])),
    ...section(
      'Work',
      notes?.work.length ? waterfall(notes.work) : element('p', { className: 'quiet' }, 'This step started nothing.'),
    ),
    ...section('Uncaught errors', ...text(notes?.errors, 'error')),
    ...section('Failed requests', ...text(notes?.failedRequests, 'error')),
    ...section('Changed with no known cause', ...text(notes?.unseen)),
    ...section('Console', ...text(notes?.console.map((line) => `${line.level.padEnd(5)}  ${line.text}`))),
    ...(notes?.dropped ? [element('p', { className: 'quiet' }, `${notes.dropped} more entries were left out.`)] : []),
    ...section(
      'Screenshot',
      ...(picture ? [element('img', { src: picture, alt: 'The page as the step failed' })] : []),
    ),
  );
  into.scrollTop = 0;
}

/** Each action with the page before and after it. The page at the step's end is shown first. */
function actionsOf(actions: Action[], end: string | undefined): HTMLElement {
  const page = element('div', { className: 'page' });
  const list = element('ol', { className: 'actions' });
  const choice = (label: string, name: string | undefined, point?: Action['point']): HTMLElement => {
    const button = element('button', { disabled: !name }, label);
    button.addEventListener('click', () => {
      list.querySelector('[aria-pressed]')?.removeAttribute('aria-pressed');
      button.ariaPressed = 'true';
      void showPage(page, name, point);
    });
    return button;
  };
  for (const [index, { label, before, point }] of actions.entries()) {
    const after = actions.slice(index + 1).find((next) => next.before)?.before ?? end;
    const name = element('span', {}, label.replace(/https?:\/\/[^/ ]*/, ''));
    list.append(element('li', {}, name, choice('Before', before, point), choice('After', after)));
  }
  const last = choice('Page', end);
  list.append(element('li', {}, element('span', { className: 'quiet' }, 'The end of the step'), last));
  if (end) last.click();
  return element('div', { className: 'travel' }, list, page);
}

function describeResponse({ status, size, headers }: ResponseFacts): string[] {
  const outcome = status ? `Status ${status}` : 'It failed';
  return [
    size === undefined ? outcome : `${outcome}, ${size} bytes`,
    ...headers.map(([name, value]) => `  ${name}: ${value}`),
  ];
}

type Row = WorkSummary & { times: number };

/** Work that starts itself again, such as an animation's frames, takes one row. Each row is followed by its children. */
function folded(work: WorkSummary[]): Row[] {
  const rowOf = new Map<number | undefined, Row>();
  for (const piece of work) {
    const cause = rowOf.get(piece.cause);
    const repeats = cause?.kind === piece.kind && cause.label === piece.label && cause.skipped === piece.skipped;
    if (repeats)
      Object.assign(cause, { times: cause.times + 1, age: Math.max(cause.age, piece.start + piece.age - cause.start) });
    rowOf.set(piece.id, repeats ? cause : { ...piece, cause: cause?.id ?? piece.cause, times: 1 });
  }
  const rows = [...new Set(rowOf.values())];
  const withChildren = (row: Row): Row[] => [
    row,
    ...rows.filter(({ cause }) => cause === row.id).flatMap(withChildren),
  ];
  return rows.filter(({ cause }) => !rowOf.has(cause)).flatMap(withChildren);
}

/** Each piece of work stands below its cause, further in. */
function waterfall(work: WorkSummary[]): HTMLElement {
  const start = Math.min(...work.map((piece) => piece.start));
  const span = Math.max(...work.map((piece) => piece.start + piece.age - start), 1);
  const byId = new Map<number | undefined, { piece: Row; depth: number }>();
  const rows = folded(work).map((piece) => {
    const cause = byId.get(piece.cause);
    const depth = cause ? cause.depth + 1 : 0;
    byId.set(piece.id, { piece, depth });
    const bar = element('i', { className: piece.skipped ? 'skipped' : '' });
    bar.style.cssText = `margin-left:${(100 * (piece.start - start)) / span}%;width:${(100 * piece.age) / span}%`;
    const name = element(
      'span',
      { className: 'name' },
      cause ? '↳ ' : '',
      element('b', {}, piece.kind),
      ` ${piece.label.replace(/https?:\/\/[^/ ]*/, '')}${piece.response ? ` ${piece.response.status}` : ''}${piece.times > 1 ? ` × ${piece.times}` : ''}`,
    );
    name.style.paddingLeft = `${Math.min(depth, MAX_INDENT) * 12}px`;
    const verdict = piece.skipped ? `skipped: ${piece.skipped.replace('-', ' ')}` : milliseconds(piece.age);
    const unlisted = piece.cause
      ? 'work from an earlier step'
      : (piece.action !== piece.label && piece.action) || 'the step';
    const about = [
      `${piece.kind} ${piece.label}`,
      `Caused by ${cause ? `${cause.piece.kind} ${cause.piece.label}` : unlisted}`,
      ...mostRelevant(parseStack(piece.stack), 4).map(formatFrame),
      ...(piece.response ? describeResponse(piece.response) : []),
    ];
    const summary = element(
      'summary',
      {},
      name,
      element('span', { className: 'track' }, bar),
      element('span', { className: 'time' }, verdict),
    );
    return element('details', {}, summary, element('pre', {}, about.join('\n')));
  });
  return element('div', { className: 'waterfall' }, ...rows);
}
