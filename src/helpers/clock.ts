import { AutowaitError, hasCode } from '../core/text/errors.js';
import { inspect } from '../core/text/inspect.js';
import { act, type Call } from './page/call.js';
import { inPage } from './page/page-function.js';
import { runtime } from './page/runtime.js';

export interface Clock {
  /** Gives the app this date, through page loads, until the file ends. Time goes on from there. */
  set(date: Date | string | number): Promise<void>;
  /** Moves the app's time on, fires the timers on the way in their order, and settles. */
  advance(milliseconds: number): Promise<void>;
}

/** The longest that one command stays in the page. */
const SLICE = 1000;

export const clock: Clock = {
  set: (date) =>
    act('clock.set()', async (call) => {
      // It may be a date of the app's window.
      const time = date === null || typeof date === 'boolean' ? Number.NaN : new Date(date).getTime();
      if (Number.isNaN(time))
        throw new AutowaitError(
          `clock.set() takes a Date, a text such as "2030-01-31T09:00:00Z" or a number of milliseconds since 1970, and got ${inspect(date)}.`,
        );
      const { real } = await read(call);
      await call.page.configure({ dateShift: time - real });
    }),

  advance: (milliseconds) =>
    act('clock.advance()', async (call) => {
      if (!Number.isFinite(milliseconds) || milliseconds < 0)
        throw new AutowaitError(
          `clock.advance() takes a number of milliseconds that is not negative, as in clock.advance(60_000), and got ${inspect(milliseconds)}. To go back, use clock.set().`,
        );
      const { timers } = runtime;
      const deadline = timers.real() + call.timeout;
      const target = (await keepDate(call)) + milliseconds;
      for (let left = milliseconds; left > 0;) {
        if (timers.real() > deadline)
          throw new AutowaitError(
            `clock.advance() had ${Math.round(left)} of its ${milliseconds} ms left after ${call.timeout} ms: the app has too many timers or requests on the way. To change only the date, use clock.set(), or raise the "timeout" setting.`,
          );
        left = await call.page.run(advanceTo, target).catch((error: unknown) => {
          // A timer has opened another page, where time goes on.
          if (hasCode(error, 'interrupted')) return left;
          throw error;
        });
        if (left > 0) await call.settle();
      }
      await keepDate(call);
      if (call.waits) await call.settle();
    }),
};

function read(call: Call): Promise<{ real: number; offset: number }> {
  return call.retry('read the clock', (page) => page.run(readDate));
}

/** Has later pages go on from this page's date, and gives that date. */
async function keepDate(call: Call): Promise<number> {
  const { real, offset } = await read(call);
  await call.page.configure({ dateShift: offset });
  return real + offset;
}

const readDate = inPage('readDate', ({ engine }) => ({
  real: engine.clock.realDate(),
  offset: engine.clock.dateOffset,
}));

const advanceTo = inPage('advanceTo', ({ engine }, date: number) => engine.advanceTo(date, SLICE));
