import assert from 'node:assert/strict';
import { launch } from 'puppeteer-core';
import { locate } from '../scripts/browsers.mjs';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
export const BROWSER = {
  executablePath: locate('chrome'),
  args: ['--no-sandbox', '--disable-gpu', '--disable-background-networking', '--disable-component-update'],
};

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
export const puppeteer = () => launch(BROWSER);

/** Runs the contenders in turns, so that the machine's moods reach all alike. Gives each one's median. */
export async function contest(contenders, rounds = 1, summarize = median) {
  const results = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < rounds * ROUNDS; round++) {
    for (const [name, run] of Object.entries(contenders)) results[name].push(await run());
  }
  return Object.fromEntries(Object.entries(results).map(([name, times]) => [name, summarize(times.flat())]));
}

/** The time of a whole process, which must succeed. */
export async function wallTime(start) {
  const began = performance.now();
  const { code, output } = await start().ended;
  assert.equal(code, 0, output);
  return performance.now() - began;
}

export function show(what, ours, theirs, target, unit = 'ms') {
  const verdict =
    target === undefined ? '' : `, target ${target.toPrecision(3)} ${ours / theirs <= target ? 'met' : 'MISSED'}`;
  console.log(
    `${what}: ${(ours / theirs).toFixed(3)} (${ours.toFixed(1)} ${unit} against ${theirs.toFixed(1)} ${unit})${verdict}`,
  );
}
