/** The timeline report. Everything from a test or an app goes into the page as text. */
import type { TimelineStep } from '../../core/protocol/index.js';
import { showDetail } from './detail.js';
import { element, milliseconds } from './element.js';
import styles from './viewer.css';

/** The list grows as it is scrolled, so that a long run opens at once. */
const BATCH = 100;

const lines = document.getElementById('steps')?.textContent.split('\n').filter(Boolean) ?? [];
const steps = lines.map((line) => JSON.parse(line) as TimelineStep);
const longest = steps.reduce((most, { waited }) => Math.max(most, waited), 1);
const browsers = [...new Set(steps.map(({ browser }) => browser))];
const ORDERS: Record<string, (a: TimelineStep, b: TimelineStep) => number> = {
  'Slowest waits first': (a, b) => b.waited - a.waited,
  'Failures first': (a, b) => Number(b.error !== undefined) - Number(a.error !== undefined) || a.end - b.end,
  'In the order they ran': (a, b) => a.end - b.end,
};

const search = element('input', {
  type: 'search',
  placeholder: 'Filter by title, file or browser',
  ariaLabel: 'Filter',
});
const order = element(
  'select',
  { ariaLabel: 'Order' },
  ...Object.keys(ORDERS).map((name) => element('option', {}, name)),
);
const list = element('nav', { ariaLabel: 'Steps' });
const detail = element('main', {});
let shown: TimelineStep[] = [];

function row(step: TimelineStep): HTMLElement {
  const bar = element('i', {});
  bar.style.width = `${(100 * step.waited) / longest}%`;
  const button = element(
    'button',
    { className: step.error === undefined ? '' : 'failed' },
    element('span', { className: 'title' }, step.title),
    element('span', { className: 'time' }, milliseconds(step.waited)),
    element('span', { className: 'meter' }, bar),
  );
  button.addEventListener('click', () => {
    list.querySelector('[aria-current]')?.removeAttribute('aria-current');
    button.ariaCurrent = 'true';
    showDetail(detail, step);
  });
  return button;
}

function grow(): void {
  list.append(...shown.slice(list.childElementCount, list.childElementCount + BATCH).map(row));
}

function refresh(): void {
  const words = search.value.toLowerCase().split(/\s+/);
  shown = steps
    .filter(({ title, file, browser }) =>
      words.every((word) => `${title} ${file} ${browser}`.toLowerCase().includes(word)),
    )
    .toSorted(ORDERS[order.value]);
  list.replaceChildren();
  grow();
  detail.replaceChildren(element('p', { className: 'quiet' }, 'No step to show.'));
  list.querySelector('button')?.click();
}

const failed = steps.filter(({ error }) => error !== undefined).length;
const waited = steps.reduce((sum, step) => sum + step.waited, 0);
const summary = [`${steps.length} steps`, `${failed} failed`, `${milliseconds(waited)} of waiting`, browsers.join(', ')]
  .filter(Boolean)
  .join(' · ');
if (failed > 0) order.value = 'Failures first';
document.body.append(
  element('style', {}, styles),
  element('header', {}, element('h1', {}, 'autowait timeline'), element('p', {}, summary), search, order),
  list,
  detail,
);
search.addEventListener('input', refresh);
order.addEventListener('change', refresh);
list.addEventListener('scroll', () => list.scrollTop + 2 * list.clientHeight > list.scrollHeight && grow());
refresh();
