// The whole process, for an app with the timers and animations that real ones have.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { project, start, startMocha } from '../../test/support/project.mjs';
import { BROWSER, contest, show, wallTime } from '../measure.mjs';
import { serveTracker } from '../tracker/server.mjs';

const here = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const folder = project(
  Object.fromEntries(['journeys.mjs', 'searches.mjs'].map((name) => [name, readFileSync(here(`tracker/${name}`))])),
);
const { env } = await serveTracker();
const ours = (args, more) => () => wallTime(() => startMocha(folder, args, { env: { ...env, ...more } }));
const rival = { ...env, SPEC: 'tracker.mjs', BROWSER: JSON.stringify(BROWSER), OUTPUT: join(folder, 'output') };

const times = await contest({
  journeys: ours(['journeys.mjs']),
  playwright: () =>
    wallTime(() => start(here('rivals'), [here('node_modules/@playwright/test/cli.js'), 'test'], rival)),
  searches: ours(['searches.mjs']),
  byHand: ours(['searches.mjs', '--autowait-wait=false', '--timeout=10000'], { BY_HAND: '1' }),
});
show('Ten journeys through an issue tracker, beside Playwright Test', times.journeys, times.playwright, 1);
show('Ten searches in WebdriverIO, beside the same with waits by hand', times.searches, times.byHand, 1);
