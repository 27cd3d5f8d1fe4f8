import { clearTimeout, setTimeout } from '../process/time.js';
import type { WebDriver } from './webdriver.js';

/** Half of the shortest idle limit that Selenium Grid allows. */
const PAUSE = 5000;
/** The command may have to queue behind a long one of the spec's. */
const ANSWER = 600_000;

/** A grid ends a session that sends no commands, and page specs need send none. Returns the function that stops this. */
export function keepAlive(driver: WebDriver, pause = PAUSE): () => void {
  let timer: NodeJS.Timeout | undefined;
  let isStopped = false;
  const schedule = (): void => {
    if (!isStopped) timer = setTimeout(ask, pause).unref();
  };
  // This command touches neither the page nor a dialog. A session that is lost fails the step that needs it.
  const ask = (): Promise<void> => driver.send('GET', '/timeouts', undefined, ANSWER).then(schedule, schedule);
  schedule();
  return () => {
    isStopped = true;
    clearTimeout(timer);
  };
}
