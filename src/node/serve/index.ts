import type { WebSocket } from 'ws';
import { page, script, testsScript } from '../host/assets.js';
import { Host } from '../host/index.js';
import { installedMochaFolder } from '../mocha/find.js';
import { onInterrupt } from '../process/signals.js';
import { type NodeCalls, OWN_PATH, type PageCalls, SECRET_MARK } from '../../core/protocol/index.js';
import type { Settings } from '../settings/types.js';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import { Rpc } from '../../core/protocol/rpc.js';
import { bundleSpecs } from '../specs/build.js';
import { Bundle } from '../specs/bundle.js';
import { Classifier } from '../specs/classify.js';
import { lookUpSpecs } from '../specs/look-up.js';
import { requireApp, requireUp, startApp } from '../session/app-server.js';
import { askIsAppFrame, serveSpecs } from '../session/page-specs.js';
import { placeOf, RUNNER_URL_FILE } from '../session/runner-page.js';
import { runTask } from '../session/tasks.js';
import { readFiles } from '../session/uploads.js';
import { acceptChannels } from '../session/sockets.js';

const locators = new WeakMap<Host, (stack: string) => Promise<string>>();

/** Serves specs to whatever browser a person opens, until Ctrl-C. */
export async function serve(patterns: string[], settings: Settings, ui: string): Promise<void> {
  const classifier = new Classifier(settings);
  const files = [...new Set((patterns.length > 0 || settings.runnerUrl ? patterns : ['test']).flatMap(lookUpSpecs))];
  const kinds = await Promise.all(files.map(async (file) => (await classifier.classify(file)).kind));
  const specs = files.filter((_, index) => kinds[index] === 'page');
  const runners = [
    ...files.filter((_, index) => kinds[index] === 'runner'),
    ...(settings.runnerUrl ? [RUNNER_URL_FILE] : []),
  ];
  if (specs.length + runners.length === 0)
    throw new AutowaitError(
      'None of these files is a page spec or a runner page. Node specs and plain tests run only under mocha.',
    );

  const server = await startApp(settings);
  if (settings.app) await requireUp(requireApp(settings));
  onInterrupt(async () => server?.stop());
  const open = async (path: (host: Host) => string, root?: string): Promise<void> => {
    const host = await startHost(settings, ui);
    host.source.projectRoot = root;
    console.log(`${host.address.origin}${path(host).replace(/#|$/, `${SECRET_MARK}${host.secret}$&`)}`);
  };
  console.log('Open this in a browser, and reload it to run the tests again. Ctrl-C stops the server.');
  if (specs.length > 0) await open((host) => servePageSpecs(host, settings, specs));
  for (const { root, path } of runners.map((file) => placeOf(file, settings))) {
    await open(({ pages }) => {
      pages.runner = true;
      return path;
    }, root);
  }
}

function servePageSpecs(host: Host, settings: Settings, specs: string[]): string {
  let last: Promise<Bundle> | undefined;
  locators.set(host, async (stack) => (await last)?.locate(stack) ?? stack);
  // Built at each load, so that a reload shows the last edit. An error is shown in the page.
  const build = (): Promise<Bundle> => {
    host.lateAnswers?.restart();
    last = bundleSpecs(specs, settings.bundle).then(
      ({ bundle, problems }) =>
        bundle && problems.size === 0
          ? bundle
          : Bundle.failing(['The page specs could not be built:', ...new Set(problems.values())].join('\n')),
      (error: unknown) => Bundle.failing(messageOf(error)),
    );
    return last;
  };
  serveSpecs(host, installedMochaFolder(), (isAnew) => (isAnew || !last ? build() : last));
  host.own
    .set('serve', () => page(['mocha.css', 'probe-serve.js', 'mocha.js'], host.framing.harnessHeaders))
    .set('probe-serve.js', () => script(testsScript(settings, host.config, 'serve')));
  return `${OWN_PATH}serve`;
}

async function startHost(settings: Settings, ui: string): Promise<Host> {
  const host = new Host(settings);
  const pages = new Map<WebSocket, Rpc<PageCalls, NodeCalls>>();
  Object.assign(host.config, { serving: true, ui });
  acceptChannels(host, (socket) => {
    const rpc = new Rpc<PageCalls, NodeCalls>(
      (text) => socket.send(text),
      {
        locate: (stack) => locators.get(host)?.(stack) ?? stack,
        readFiles,
        task: ({ name, args }) => runTask(settings, name, args),
        isolate: () => host.framing.isolate(),
      },
      console.error,
    );
    pages.set(socket, rpc);
    if (!host.pages.runner) host.framing.isAppFrame = (url): Promise<boolean> => askIsAppFrame(rpc, url);
    socket
      .on('message', (data) => rpc.receive(String(data)))
      .on('close', () => pages.delete(socket))
      .on('error', () => socket.terminate());
  });
  host.onNavigationAborted = (aborted): void => pages.forEach((rpc) => rpc.tell('navigationAborted', aborted));
  await host.listen();
  return host;
}
