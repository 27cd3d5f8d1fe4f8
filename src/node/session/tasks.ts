import { AutowaitError, messageOf } from '../../core/text/errors.js';
import { nearest } from '../../core/text/nearest.js';
import { within } from '../process/time.js';
import type { Settings } from '../settings/types.js';

/** A task may take this many times the `timeout` setting. */
const PATIENCE = 6;

/** Takes the arguments, and gives the result, as JSON. */
export async function runTask({ tasks, timeout }: Settings, name: string, json: string): Promise<string | undefined> {
  const names = Object.keys(tasks);
  if (!names.includes(name)) {
    const advice =
      names.length > 0 ? `Did you mean "${nearest(name, names)}"?` : 'Add it to "tasks" in the config file.';
    throw new AutowaitError(`There is no task "${name}". ${advice}`);
  }
  const run = async (): Promise<string | undefined> =>
    JSON.stringify(await tasks[name]?.(...(JSON.parse(json) as never[])));
  const late = (): never => {
    throw new Error(`it did not end in ${PATIENCE * timeout} ms. If it is only slow, raise the "timeout" setting.`);
  };
  return within(PATIENCE * timeout, run(), late).catch((cause: unknown) => {
    const place = /^\s+at (?!.*(node:|node_modules|[\\/]dist[\\/]main|<anonymous>\)$)).*/m.exec(
      (cause as Error | undefined)?.stack ?? '',
    )?.[0];
    throw new AutowaitError(
      `The task "${name}" failed: ${messageOf(cause)}${place ? `\n  thrown ${place.trim()}` : ''}`,
    );
  });
}
