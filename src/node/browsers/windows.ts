import type { Driver, TabDriver } from './driver.js';
import type { WebDriver } from './webdriver.js';

type Session = Pick<WebDriver, 'send'>;

/** A WebDriver session is in one window at a time. This has each call of `driver` go to another, and come back. */
export function inWindow(session: Session, handle: string, driver: Driver): TabDriver {
  const there = async (work: () => Promise<unknown>): Promise<unknown> => {
    const home = await session.send<string>('GET', '/window');
    try {
      await session.send('POST', '/window', { handle });
      return await work();
    } finally {
      await session.send('POST', '/window', { handle: home });
    }
  };
  const tab = Object.assign(driver, { close: () => session.send<void>('DELETE', '/window') });
  return new Proxy(tab, {
    get(_target, name) {
      const value: unknown = Reflect.get(tab, name);
      return typeof value === 'function' ? (...args: unknown[]) => there(() => value.apply(tab, args)) : value;
    },
  });
}
