import type { SeenRequest, Stub, StubbedRequest, StubQuestion } from '../core/protocol/index.js';
import { messageOf } from '../core/text/errors.js';
import { act, configure, readSeen } from './page/call.js';
import type { Page } from './page/page.js';
import { runtime } from './page/runtime.js';
import { type Reply, toStub } from './stubs.js';

/** With no reply, the request goes on: to an earlier stub, or to the server. */
type Handler = (request: StubbedRequest) => Reply | undefined | Promise<Reply | undefined>;

export interface Network {
  /** Answers the fetch, XHR and beacon requests that match, such as `'POST /api/orders'`, until the file ends. */
  stub(match: string | RegExp, reply: Reply | Handler): Promise<void>;
  /** Keeps the requests that match unanswered, and does not wait for them. Gives the function that lets them go. */
  hold(match: string | RegExp): Promise<() => Promise<void>>;
  /** The requests of this spec file, oldest first. */
  readonly seen: SeenRequest[];
}

const handlers = new Map<number, [match: string, handler: Handler]>();
let lastHandler = 0;
let answering = 0;

export const network: Network = {
  stub(match, reply) {
    const page = pageFor('network.stub()');
    if (typeof reply !== 'function') return add(page, toStub(match, reply));
    const stub = { ...toStub(match, {}), handler: ++lastHandler };
    handlers.set(stub.handler, [stub.match, reply]);
    return add(page, stub);
  },
  hold(match) {
    const page = pageFor('network.hold()');
    const stub: Stub = { ...toStub(match, {}, 'hold'), hold: 'held' };
    const release = (): Promise<void> =>
      act('release()', async (call) => {
        // It keeps its place, by which stubs are known.
        const stubs = call.page.setup.stubs.map((one): Stub => (one === stub ? { ...one, hold: 'released' } : one));
        await call.page.configure({ stubs });
        if (call.waits) await call.settle();
      });
    return add(page, stub).then(() => release);
  },
  get seen() {
    return readSeen('network.seen').requests;
  },
};

/** Runs a stub's function. If that fails, so do the request and the step. */
export async function answerStub({ handler: id, request }: StubQuestion): Promise<Stub | null> {
  const [match = '', handler] = handlers.get(id) ?? [];
  answering++;
  try {
    const reply = await handler?.(request);
    return reply === undefined ? null : toStub(match, reply);
  } catch (cause) {
    const text = `The function of network.stub(${match}) failed for ${request.method} ${request.url}: ${messageOf(cause)}`;
    if (runtime.steps.current) runtime.steps.current.fail(new Error(text, { cause }));
    else console.error(text);
    return toStub(match, { fail: true });
  } finally {
    answering--;
  }
}

/** Whether a stub's function is running. The helper that has set it off is then waiting for it. */
export function isAnswering(): boolean {
  return answering > 0;
}

function pageFor(helper: string): Page {
  runtime.requireStep(helper);
  const page = runtime.page(helper);
  page.noteAction();
  return page;
}

function add(page: Page, stub: Stub): Promise<void> {
  return configure(page, { stubs: [...page.setup.stubs, stub] });
}
