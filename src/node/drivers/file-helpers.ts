/** The helpers of Node specs whose effect lasts until the file ends. They need a browser of ours, with its host. */
import { requireViewport, toViewport } from '../../core/protocol/viewport.js';
import { logIn } from '../../helpers/session.js';
import { type Downloads, type Network, toStub } from '../../helpers/network.js';
import { AutowaitError } from '../../core/text/errors.js';
import { timers } from '../process/time.js';
import { replaceLogin, saveLogin } from './logins.js';
import { OwnApp } from './own-app.js';
import { currentStep, steps } from './steps.js';
import type { FileTraffic } from './file-state.js';

function ownApp(helper: string): OwnApp {
  const app = currentStep(helper).app.use();
  if (app instanceof OwnApp) return app;
  throw new AutowaitError(
    `${helper} works only in a browser that autowait starts. With attach() or the WebdriverIO testrunner, use the driver's own way.`,
  );
}

function act(helper: string, work: (app: OwnApp) => Promise<void>): Promise<void> {
  const app = ownApp(helper);
  if (app.looks) app.looks.hasCommanded = true;
  return steps.helper(async () => {
    await app.open(true);
    app.settler.act();
    await work(app);
  });
}

/** Gives the app this size until the file ends, and settles. */
export function viewport(width: number, height: number): Promise<void> {
  const { waits } = currentStep('viewport()');
  return act('viewport()', async (app) => {
    const size = toViewport(width, height);
    const browser = await app.session.start();
    await app.asOurs(() => browser.setViewport(size));
    if (waits) await app.settler.settle({ owesFrame: true });
    const advice = 'An app in the frame of a page spec can have any size, as can one in Chrome.';
    requireViewport(size, await app.asOurs(() => browser.driver.execute('return [innerWidth, innerHeight]')), advice);
  });
}

export const network: Network = {
  stub(match, reply) {
    const stub = toStub(match, reply);
    ownApp('network.stub()').traffic.stub(stub);
    return act('network.stub()', async ({ settler }) => void (await settler.collect({})));
  },
  get seen() {
    return read('network.seen').requests;
  },
};

export const downloads: Downloads = {
  get seen() {
    return read('downloads.seen').downloads;
  },
};

function read(helper: string): FileTraffic {
  const { looks, traffic } = ownApp(helper);
  if (looks) looks.hasRead = true;
  traffic.isRead = true;
  return traffic;
}

/** Runs `setUp` and settles, once for each name and browser. Later calls put its cookies and storage back. */
export function session(name: string, setUp: () => unknown): Promise<void> {
  return act('session()', async (app) => {
    const { session: ours, settler, hasLogin } = app;
    const browser = await ours.start();
    app.hasLogin = true;
    await logIn(name, setUp, {
      timers,
      timeout: ours.settings.timeout,
      isUsed: hasLogin,
      find: async () => ours.logins.find(name),
      async replace(login) {
        const url = await app.asOurs(() => replaceLogin(ours, browser, login));
        await (await app.connect()).url(url ?? new URL(ours.host.config.startPath, app.urlOf('/')).href);
      },
      async run(work) {
        await work();
        await settler.settle();
        return true;
      },
      save: () => app.asOurs(() => saveLogin(ours, browser, name)),
    });
  });
}
