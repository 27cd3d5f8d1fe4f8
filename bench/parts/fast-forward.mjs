// Mocha's time for the example's steps, with the back end's latency at zero.
import { example, EXAMPLE_TESTS } from '../../test/support/example.mjs';
import { assertPasses, mocha } from '../../test/support/project.mjs';
import { contest, show } from '../measure.mjs';

const folder = example();
const time = (fast) => async () => {
  const run = await mocha(folder, [`--autowait-fast-forward=${fast}`], { env: { TODO_LATENCY: '0' } });
  assertPasses(run, EXAMPLE_TESTS);
  return run.stats.duration;
};
const times = await contest({ fast: time(true), real: time(false) });
show("The example's steps under fast-forward, beside real time", times.fast, times.real);
