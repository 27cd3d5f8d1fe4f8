import type { InputAction, Viewport } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';
import { sameOrigin } from '../helpers/page.js';
import { engine, provide } from '../harness/context.js';
import { driver } from '../harness/channel.js';
import { failStep } from '../harness/steps.js';
import { act } from '../../helpers/page/call.js';
import { PageCopy } from './page-copy.js';

interface PhantomRequest {
  screenshot?: string;
  viewportSize?: Viewport;
  sendEvent?: [type: string, ...details: never[]];
}

/** PhantomJS took its key codes and modifiers from Qt. */
const QT_KEYS =
  'Escape Tab Tab Backspace Enter Enter Insert Delete - - - - - - - - Home End ArrowLeft ArrowUp ArrowRight ArrowDown PageUp PageDown'.split(
    ' ',
  );
const QT_MODIFIERS = { Shift: 0x2000000, Control: 0x4000000, Alt: 0x8000000, Meta: 0x10000000 };
const PRESSES = {
  click: 'click',
  doubleclick: 'double',
  mousedoubleclick: 'double',
  mousedown: 'down',
  mouseup: 'up',
} as const;

let last: Promise<unknown> | undefined;

/** The globals that pages written for mocha-phantomjs call. */
export function providePhantom(): void {
  provide('initMochaPhantomJS', () => {});
  provide('mochaPhantomJS', { run: (...args: unknown[]): unknown => Reflect.get(window, 'mocha').run(...args) });
  provide('callPhantom', callPhantom);
}

/** Resolves when the calls so far are done. */
export function phantomCalls(): Promise<unknown> | undefined {
  return last;
}

function callPhantom({ screenshot, viewportSize, sendEvent }: PhantomRequest = {}): void {
  const enqueue = (work: () => Promise<unknown> | undefined): void => {
    last = act('callPhantom()', async () => work()).catch(
      (error: unknown) => failStep(error) || console.error(String(error)),
    );
  };
  if (viewportSize) {
    const withdraw = promiseSize(viewportSize);
    enqueue(async () => {
      await Promise.resolve(driver()?.call('viewport', viewportSize)).finally(withdraw);
      await engine.clock.frame();
    });
  }
  if (sendEvent) {
    const event = toInput(...sendEvent);
    enqueue(() => sameOrigin.input([event]));
  }
  if (screenshot !== undefined) {
    const copy = new PageCopy();
    enqueue(() => copy.show(async () => driver()?.call('screenshot', { name: screenshot })));
  }
}

const SIZES = Object.entries(Object.getOwnPropertyDescriptors(window)).filter(([name]) =>
  /^inner(Width|Height)$/.test(name),
);

let promised = 0;

/** PhantomJS resized at once, so pages read the new size on their next line. Returns the function that undoes this. */
function promiseSize({ width, height }: Viewport): () => void {
  Object.assign(window, { innerWidth: width, innerHeight: height });
  promised++;
  return () => {
    if (--promised === 0) Object.defineProperties(window, Object.fromEntries(SIZES));
  };
}

function toInput(
  type: string,
  ...[first, second, third, modifiers = 0]: [(string | number)?, number?, string?, number?]
): InputAction {
  if (/^key(press|down|up)$/.test(type)) {
    const keys =
      typeof first === 'number'
        ? [QT_KEYS[first - 0x1000000] ?? String.fromCodePoint(first).toLowerCase()]
        : [...(first ?? '')];
    const hold = Object.entries(QT_MODIFIERS).flatMap(([name, bit]) => (modifiers & bit ? [name] : []));
    return { type: 'keys', keys, hold, ...(type !== 'keypress' && { press: type === 'keydown' ? 'down' : 'up' }) };
  }
  const press = PRESSES[type as keyof typeof PRESSES];
  if (!press && type !== 'mousemove')
    throw new AutowaitError(`callPhantom cannot send "${type}". It sends mouse and key events.`);
  const button = Math.max(['left', 'middle', 'right'].indexOf(third ?? ''), 0);
  return { type: 'pointer', x: Math.round(Number(first ?? 0)), y: Math.round(second ?? 0), button, press };
}
