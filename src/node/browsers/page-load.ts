import { real, sleep } from '../process/time.js';
import { failureOf, isLost } from './driver.js';

interface Scriptable {
  capabilities: Record<string, unknown>;
  execute<T>(script: string, args: unknown[], timeout: number): Promise<T>;
}

const MARK = 'document[Symbol.for("autowait.leaving")]';
const LEAVE = `${MARK} = location.href;`;
const HAS_ARRIVED = `return ${MARK} !== location.href && document.readyState !== "loading";`;

/**
 * With the page load strategy "none", a driver answers while the old page is still there. This runs `navigate`, and
 * waits until the next page has been parsed, `timeout` is over, or `isOff` says that no page will come.
 */
export async function waitForPageLoad<T>(
  driver: Scriptable,
  navigate: () => Promise<T>,
  timeout: number,
  isOff = (): boolean => false,
): Promise<T> {
  if (driver.capabilities.pageLoadStrategy !== 'none') return navigate();
  // Whatever keeps the mark from being set, the navigation meets it too, and reports it.
  await driver.execute(LEAVE, [], timeout).catch(() => undefined);
  const result = await navigate();
  const deadline = real() + timeout;
  while (real() < deadline && !isOff()) {
    if (await driver.execute<boolean>(HAS_ARRIVED, [], timeout).catch(endsTheWait)) break;
    await sleep(10);
  }
  return result;
}

/** Other errors only say that the page went away under the script. */
function endsTheWait(error: unknown): boolean {
  return isLost(error) || failureOf(error) === 'dialog';
}
