import { AutowaitError } from '../../core/text/errors.js';
import { typeOf } from '../../core/text/inspect.js';
import type { Engine } from '../../web/probe/engine/engine.js';
import { addListener, IS_CHROMIUM } from '../../web/probe/platform/natives.js';
import { dragSourceOf, ScriptedDrag } from '../dom/drop.js';
import { ancestorsOf } from '../dom/flat-tree.js';
import type { Point } from '../dom/points.js';
import type { Aim, Needs } from '../dom/reach.js';
import { scrollStateOf } from '../dom/scrolling.js';
import type { Call } from '../page/call.js';
import { inPage } from '../page/page-function.js';
import { ignoreLeaving, type Input, send, settleMidway, type Subject, subjectOf, userAction } from './action.js';
import { pointAt } from './delivery.js';
import { InputWatch, PRESS_EVENTS } from './input-watch.js';
import { toPoint } from './options.js';
import { aim, isLocator, type Target } from './targets.js';

/** Browsers and libraries take a press for a drag only after it has moved some way. */
const FIRST_MOVE = 12;
const STOPS = 5;
/** How long the pointer rests at the end, and the longest timer that it waits for. Many libraries poll what is under it. */
const REST = 220;
const MAX_APPROACHES = 3;

/** Onto another target, or by a distance in pixels. For drag and drop, and for apps that follow the pointer. */
export function drag(target: Target, to: Target | Partial<Point>): Promise<void> {
  const isDistance = typeOf(to) === 'Object' && !isLocator(to as Target) && !('length' in (to as object));
  return isDistance ? dragBy(target, to) : dragOnto(target, to as Target);
}

function dragBy(target: Target, given: unknown): Promise<void> {
  return userAction('drag', (call) => {
    const distance = toPoint('A distance', given);
    return carry(call, subjectOf(call, 'drag', target), (pointer) => pointer.travelBy(distance), distance);
  });
}

function dragOnto(target: Target, onto: Target): Promise<void> {
  return userAction('drag', async (call) => {
    const [start, end] = [subjectOf(call, 'drag', target), subjectOf(call, 'drag onto', onto)];
    const find = (needs: Needs): Promise<Point> => call.retry(end.action, (page) => page.run(locate, onto, needs));
    // Ahead of the press, so that a failure leaves no button down.
    await find({ hidden: true });
    await carry(call, start, async (pointer) => {
      for (let approach = 0; approach < MAX_APPROACHES; approach++) {
        await pointer.travelTo(await find({ uncovered: true, mayBeUnder: true }));
        if (!(await call.page.run(hasSlippedAway))) return;
      }
    });
  });
}

/** Presses on the target, begins to drag it, and lets go where `move` has left the pointer. */
async function carry(
  call: Call,
  subject: Subject,
  move: (pointer: Pointer) => Promise<void>,
  distance?: Point,
): Promise<void> {
  const { actions } = await send(call, subject, grab, distance ?? { x: 0, y: 0 });
  const pointer = new Pointer(call, actions[0] as Point);
  try {
    await pointer.begin(distance);
    await move(pointer);
  } finally {
    await pointer.release();
  }
}

/** A pointer whose button is down. */
class Pointer {
  #at: Point;
  #isScripted = false;
  /** Asked for once, so that a failed step can still let go. */
  readonly #page: Call['page'];

  constructor(
    private readonly call: Call,
    private readonly start: Point,
  ) {
    this.#at = start;
    this.#page = call.page;
  }

  /** A drag by a distance keeps to its line, since the app may draw it. */
  async begin(distance?: Point): Promise<void> {
    const { x, y } = this.start;
    // Some libraries wait a moment before they allow a drag.
    await settleMidway(this.call);
    this.#isScripted = await this.#page.run(beginByScript, { x, y });
    const way = distance ?? { x: x > FIRST_MOVE ? -FIRST_MOVE : FIRST_MOVE, y: 0 };
    const first = Math.min(FIRST_MOVE / Math.hypot(way.x, way.y), 1);
    for (const part of [first / 2, first]) await this.#moveTo({ x: x + part * way.x, y: y + part * way.y });
    await settleMidway(this.call);
  }

  async travelBy({ x, y }: Point): Promise<void> {
    const end = { x: this.start.x + x, y: this.start.y + y };
    await this.#approach(end);
    await this.#moveTo(end, REST);
  }

  async travelTo({ x, y }: Point): Promise<void> {
    await this.#approach({ x, y });
    // The move that enters an element is not yet one over it.
    await this.#moveTo({ x: Math.max(x - 1, 0), y }, REST);
    await this.#moveTo({ x, y });
  }

  async release(): Promise<void> {
    const { x, y } = this.#isScripted ? this.start : this.#at;
    const up = (): Promise<void> => this.#page.input([{ type: 'pointer', x, y, press: 'up' }]);
    if (!this.#isScripted) return up();
    if (await this.#page.run(hideRelease)) await up();
    await this.#page.run(dropByScript).catch(ignoreLeaving);
  }

  async #approach({ x, y }: Point): Promise<void> {
    const from = this.#at;
    for (let stop = 1; stop < STOPS; stop++)
      await this.#moveTo({ x: from.x + ((x - from.x) * stop) / STOPS, y: from.y + ((y - from.y) * stop) / STOPS });
  }

  async #moveTo({ x, y }: Point, rest = 0): Promise<void> {
    this.#at = { x: Math.round(x), y: Math.round(y) };
    if (!this.#isScripted) await this.call.page.input([{ type: 'pointer', ...this.#at, press: 'held' }]);
    await this.call.page.run(afterMove, this.#at, rest);
  }
}

/** In the page: the drag that is under way. */
let state: {
  start?: Aim;
  box?: DOMRect;
  press?: Event;
  script?: ScriptedDrag;
  watch?: InputWatch;
  end?: { element: Element; scroll: string; isMet: boolean; offset: Point };
} = {};

const grab = inPage('grab', (context, subject: Subject, distance: Point): Input => {
  const start = aim(context, subject.target, { uncovered: true });
  const { innerWidth, innerHeight } =
    context.engine.app?.frame || !context.engine.app ? window : context.engine.app.window;
  const [x, y] = [start.x + distance.x, start.y + distance.y];
  if (x < 0 || y < 0 || x >= innerWidth || y >= innerHeight)
    throw new AutowaitError(
      `Could not ${subject.action}: it would end at ${x}, ${y}, outside the viewport of ${innerWidth} by ${innerHeight}. Drag it in shorter steps, or call viewport().`,
    );
  state = { start, box: start.element.getBoundingClientRect() };
  const keep = (press: Event): void => {
    state.press = press;
  };
  addListener.call(start.element.ownerDocument.defaultView, 'mousedown', keep, { capture: true, once: true });
  return pointAt(context, subject, start, { press: 'down' });
});

/** Only Chrome's drivers can carry out the browser's own drag and drop. The press may be what allows one. */
const beginByScript = inPage('beginByScript', ({ hasRealInput }, point: Point): boolean => {
  const { start, press } = state;
  const source = start && !press?.defaultPrevented && dragSourceOf(start.hit ?? start.element);
  const script = source && !(hasRealInput && IS_CHROMIUM) ? new ScriptedDrag(source, point) : undefined;
  state.script = script?.start() ? script : undefined;
  return state.script !== undefined;
});

const locate = inPage('locate', (context, target: Target, needs: Needs): Point => {
  const { element, x, y } = aim(context, target, needs);
  const box = element.getBoundingClientRect();
  const offset = { x: x - box.x - box.width / 2, y: y - box.y - box.height / 2 };
  state.end = { element, scroll: scrollStateOf(element), isMet: false, offset };
  return { x, y };
});

const afterMove = inPage('afterMove', async ({ engine }, point: Point, rest: number) => {
  const { clock } = engine;
  const { script, start, end, box: carried } = state;
  script?.moveTo(point);
  if (end && carried) {
    const { x, y, width, height } = end.element.getBoundingClientRect();
    end.isMet ||=
      Math.abs(point.x - end.offset.x - x - width / 2) <= (width + carried.width) / 2 &&
      Math.abs(point.y - end.offset.y - y - height / 2) <= (height + carried.height) / 2;
  }
  await clock.frame();
  if (rest > 0) await new Promise<void>((resolve) => clock.setTimeout(resolve, rest));
  await reactionTo(engine, [start?.element, end?.element]);
});

/** Lets the app's short timers see the pointer, and a list finish making room: until then it has gaps, and misplaces things. */
async function reactionTo({ clock, schedule, config }: Engine, elements: Array<Element | undefined>): Promise<void> {
  const now = clock.now();
  const turns = [...schedule.timers]
    .filter(({ due, isFrame }) => !isFrame && Math.abs(due - now) <= REST)
    .map((timer) => ({ timer, due: timer.due }));
  const isBusy = (): boolean =>
    turns.some(({ timer, due }) => timer.due === due && schedule.timers.has(timer)) ||
    elements.some((element) => isAnimated(element, config.animationLimit));
  const deadline = clock.real() + config.animationLimit;
  while (isBusy() && clock.real() < deadline) await clock.frame();
}

function isAnimated(element: Element | undefined, limit: number): boolean {
  return ancestorsOf(element)
    .flatMap((each) => each.getAnimations())
    .some(({ playState, effect }) => playState === 'running' && Number(effect?.getComputedTiming().endTime) <= limit);
}

/** A target that the dragged thing has met may move to make room for it, and is not followed. */
const hasSlippedAway = inPage('hasSlippedAway', (): boolean => {
  const { end } = state;
  return end !== undefined && end.element.isConnected && (!end.isMet || scrollStateOf(end.element) !== end.scroll);
});

/** A drag and drop ends with no release and no click. Tells whether a real button is down. */
const hideRelease = inPage('hideRelease', (context): boolean => {
  const view = state.start?.element.ownerDocument.defaultView;
  context.engine.history.isActing = true;
  if (view)
    (state.watch = new InputWatch(context, view, [...PRESS_EVENTS, 'pointermove', 'mousemove'])).isBlocking = true;
  return context.hasRealInput;
});

const dropByScript = inPage('dropByScript', async ({ engine }) => {
  await engine.clock.frame();
  state.watch?.stop();
  state.script?.drop();
});
