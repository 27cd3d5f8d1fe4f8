import { AutowaitError, messageOf } from '../core/text/errors.js';
import { isAnswering } from './network.js';
import { act } from './page/call.js';
import { runtime } from './page/runtime.js';

/** Calls a function of the `tasks` setting, in Node, and settles. Its arguments and its result go as JSON. */
export function task<Result = unknown>(name: string, ...args: unknown[]): Promise<Result> {
  const run = async (): Promise<Result> => {
    const json = await runtime.task(String(name), toJson(name, args));
    return (json === undefined ? undefined : JSON.parse(json)) as Result;
  };
  if (isAnswering()) return run();
  return act('task()', async (call) => {
    const result = await call.queue.interruptible(run());
    // The server may tell the page what the task has done.
    call.page.noteIo();
    if (call.waits) await call.settle();
    return result;
  });
}

function toJson(name: string, args: unknown[]): string {
  try {
    return JSON.stringify(args, (_key, value: unknown) => {
      if (typeof value === 'function') throw new Error('one is a function');
      return value;
    });
  } catch (error) {
    throw new AutowaitError(
      `The arguments of the task "${name}" must fit in JSON: ${messageOf(error).split('\n')[0]}.`,
    );
  }
}
