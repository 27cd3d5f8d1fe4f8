import type { TimelineStep, WorkSummary } from '../../core/protocol/index.js';
import { formatFrame, parseStack, mostRelevant } from '../../core/explain/stacks.js';
import { element, milliseconds } from './element.js';

const MAX_INDENT = 6;

export function showDetail(
  into: HTMLElement,
  { title, file, browser, duration, waited, error, notes, picture, secondLook }: TimelineStep,
): void {
  const section = (heading: string, ...content: Node[]): Node[] =>
    content.length > 0 ? [element('h3', {}, heading), ...content] : [];
  const text = (lines: string[] = [], className = ''): Node[] =>
    lines.length > 0 ? [element('pre', { className }, lines.join('\n'))] : [];
  const src = picture && document.getElementById(picture)?.textContent;
  into.replaceChildren(
    element('h2', {}, title),
    element(
      'p',
      { className: 'quiet' },
      `${file} · ${browser} · ran for ${milliseconds(duration)} · waited for ${milliseconds(waited)}`,
    ),
    ...text(error === undefined ? [] : [error], 'error'),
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
    ...section('After the step', ...(src ? [element('img', { src, alt: 'The page after the step' })] : [])),
  );
  into.scrollTop = 0;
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
      ` ${piece.label.replace(/https?:\/\/[^/ ]*/, '')}${piece.times > 1 ? ` × ${piece.times}` : ''}`,
    );
    name.style.paddingLeft = `${Math.min(depth, MAX_INDENT) * 12}px`;
    const verdict = piece.skipped ? `skipped: ${piece.skipped.replace('-', ' ')}` : milliseconds(piece.age);
    const unlisted = piece.cause ? 'work from an earlier step' : 'the step';
    const about = [
      `${piece.kind} ${piece.label}`,
      `Caused by ${cause ? `${cause.piece.kind} ${cause.piece.label}` : unlisted}`,
      ...mostRelevant(parseStack(piece.stack), 4).map(formatFrame),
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
