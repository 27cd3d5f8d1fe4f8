import { AsyncLocalStorage } from 'node:async_hooks';

/** WebdriverIO's commands, by what they may do to the page. */
const COMMANDS = {
  browser: {
    acts: 'url navigateTo back forward refresh keys performActions scroll swipe newWindow switchWindow switchToWindow setWindowSize setWindowRect setViewport maximizeWindow fullscreenWindow acceptAlert dismissAlert',
    scripts: 'execute executeAsync',
    reads: '',
  },
  element: {
    acts: 'click doubleClick tap longPress setValue addValue clearValue selectByAttribute selectByIndex selectByVisibleText moveTo dragAndDrop scrollIntoView',
    scripts: '',
    // These read through `execute`, which is not to be taken for the spec's own.
    reads:
      'isDisplayed isClickable isStable isFocused isEqual isExisting getHTML waitForDisplayed waitForClickable waitForStable waitForExist',
  },
};

export type Effect = 'acts' | 'scripts';
export type Around = (name: string, effect: Effect, run: () => Promise<unknown>) => Promise<unknown>;

interface Overwritable {
  overwriteCommand(
    name: string,
    replacement: (original: (...args: unknown[]) => Promise<unknown>, ...args: unknown[]) => Promise<unknown>,
    onElements: boolean,
  ): void;
}

const inside = new AsyncLocalStorage<true>();

/** Puts `around` around each command that may act on the page, but not around those that such a command uses itself. */
export function wrapCommands(browser: object, around: Around): void {
  for (const [owner, groups] of Object.entries(COMMANDS)) {
    for (const [effect, names] of Object.entries(groups)) {
      for (const name of names.split(' ').filter(Boolean)) {
        if (owner === 'browser' && !Reflect.get(browser, name)) continue;
        (browser as Overwritable).overwriteCommand(
          name,
          (original, ...args) => {
            const run = (): Promise<unknown> => inside.run(true, () => original(...args));
            return inside.getStore() || effect === 'reads' ? run() : around(name, effect as Effect, run);
          },
          owner === 'element',
        );
      }
    }
  }
}

/** Puts `around` around each use of the browser's commands in `names`, also where another command uses them. */
export function watchCommands(
  browser: object,
  names: string,
  around: (run: () => Promise<unknown>, args: unknown[]) => Promise<unknown>,
): void {
  for (const name of names.split(/\s+/).filter((known) => Reflect.get(browser, known)))
    (browser as Overwritable).overwriteCommand(
      name,
      (original, ...args) => around(() => original(...args), args),
      false,
    );
}

/** Runs our own commands, with no waiting after them. */
export function unwrapped<T>(work: () => T): T {
  return inside.run(true, work);
}
