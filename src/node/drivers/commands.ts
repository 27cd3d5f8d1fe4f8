import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { ELEMENT_KEY } from '../browsers/webdriver.js';

/** A command of the browser's acts on the page, unless it is known to do one of these things. */
const RUNS_SCRIPT = /^(execute(Async)?(Script)?|script(Evaluate|CallFunction))$/;
const READS =
  /^(get|is|find|take|status$|printPage$|save|fullPageScreenshot$|(custom|react)?\$|browsingContext(Get|Locate|Capture|Print)|storageGet)/;
/** These run the spec's own code, or give it a builder, and each command in there counts for itself. */
const DELEGATES = /^(waitUntil|call|debug|pause|actions?|(add|overwrite)Command)$/;
/** These concern the session or WebdriverIO itself, or leave no page that could settle. */
const NOT_FOR_PAGE =
  /^(_|session|network|mock|socket|send(Async)?$|script[A-Z]|(new|delete|reload)Session$|setTimeouts?$|addInitScript$|shutdown$|freeze$|(down|up)loadFile$|file$)/;

/** An element's commands cannot be listed. What is missing here uses the browser's, and is seen there. */
const ELEMENT = {
  acts: `click doubleClick tap longPress setValue addValue clearValue selectByAttribute selectByIndex selectByVisibleText
    moveTo dragAndDrop scrollIntoView elementClick elementClear elementSendKeys performActions`,
  scripts: 'executeScript executeAsyncScript',
  // These read through `execute`, which is not to be taken for the spec's own.
  reads: `isDisplayed isClickable isStable isFocused isEqual isExisting getHTML waitForDisplayed waitForClickable waitForStable
    waitForExist`,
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

interface Internals {
  $(reference: object): Promise<object>;
  __propertiesObject__?: { __elementOverrides__?: { value: Record<string, unknown> } };
}

const inside = new AsyncLocalStorage<boolean>();

/** Puts `around` around each command that may act on the page, but not around those that such a command uses itself. */
export async function wrapCommands(browser: object, around: Around): Promise<void> {
  const mayWrap = await elementCommandsOf(browser);
  const wrap = (name: string, effect: Effect | 'reads', onElements: boolean): void =>
    (browser as Overwritable).overwriteCommand(
      name,
      (original, ...args) => {
        const run = (): Promise<unknown> => inside.run(true, () => original(...args));
        return inside.getStore() || effect === 'reads' ? run() : around(name, effect, run);
      },
      onElements,
    );
  for (const name of commandsOf(browser)) {
    if (RUNS_SCRIPT.test(name)) wrap(name, 'scripts', false);
    else if (![READS, DELEGATES, NOT_FOR_PAGE].some((known) => known.test(name))) wrap(name, 'acts', false);
  }
  for (const [effect, names] of Object.entries(ELEMENT))
    for (const name of names.split(/\s+/).filter(mayWrap)) wrap(name, effect as Effect | 'reads', true);
}

/** Older versions lack some. And an element's command has only one replacement, which may be the user's already. */
async function elementCommandsOf(browser: object): Promise<(name: string) => boolean> {
  const { $, __propertiesObject__: properties } = browser as Internals;
  const element = await $.call(browser, { [ELEMENT_KEY]: 'none' });
  return (name) => name in element && !properties?.__elementOverrides__?.value[name];
}

function commandsOf(browser: object): string[] {
  const names = (browser as { commandList: string[] }).commandList;
  return names.filter((name) => typeof Reflect.get(browser, name) === 'function' && !(name in EventEmitter.prototype));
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

/** Whether the running code is a command of ours, or one that another command uses. */
export function isOurs(): boolean {
  return inside.getStore() === true;
}

/** Runs a step's code, which is never ours, though a listener may have ended the last step. */
export function wrapped<T>(work: () => T): T {
  return inside.getStore() ? inside.run(false, work) : work();
}

/** Runs our own commands, with no waiting after them. */
export function unwrapped<T>(work: () => T): T {
  return inside.run(true, work);
}
