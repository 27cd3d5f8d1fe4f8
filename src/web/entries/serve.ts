/** The page of `autowait serve`: Mocha's own report beside the live app. */
import { messageOf } from '../../core/text/errors.js';
import { hasTests, type MochaClass, optionsOf, type Runner, type Suite } from '../../core/steps/mocha.js';
import { Parts } from '../../core/steps/parts.js';
import { begin } from './begin.js';
import { config } from '../harness/context.js';
import { catchFrameBusting } from '../page-specs/frame-busting.js';
import { connect, node } from '../harness/channel.js';
import { explainAndStop } from '../runner-pages/explain.js';
import { addWaiting } from '../runner-pages/waiting.js';
import { openApp, prepareApp } from '../page-specs/app.js';
import { enterFile, loadSpecs } from '../page-specs/specs.js';
import { container } from '../harness/container.js';
import { showStatus } from '../harness/status.js';
import { enqueue } from '../../helpers/page/call.js';
import { element } from '../viewer/element.js';
import styles from './serve.css';

async function beginFile(file: Suite): Promise<void> {
  enterFile(file);
  await prepareApp(!config.keepStorage);
  await openApp();
  if (await node?.call('isolate', null)) location.reload();
}

async function run(): Promise<void> {
  const { Mocha, mocha } = window as unknown as { Mocha: MochaClass; mocha: { suite: Suite; run(): Runner } };
  const root = mocha.suite;
  // A breakpoint must not fail the test that it stops.
  const request = { ...optionsOf(root), timeout: 0, ui: config.ui ?? 'bdd', bail: false, asyncOnly: false };
  for (const { suite: file, error } of await loadSpecs(request)) {
    if (error) throw error;
    if (!hasTests(file)) continue;
    file._beforeAll.unshift(
      file._createHook('"before all" hook: open the app', () => enqueue('serve', () => beginFile(file))),
    );
    root.suites.push(Object.assign(file, { parent: root }));
  }
  const { parts } = config;
  // The page does not know the project's folder.
  if (parts)
    new Parts(
      root,
      (path = '') => parts.find(({ file }) => path.replaceAll('\\', '/').endsWith(`/${file}`))?.file ?? '',
    ).choose(parts);
  addWaiting(Mocha, explainAndStop());
  mocha.run();
}

begin();
document.title = 'autowait';
document.documentElement.lang = 'en';
connect({});
const report = document.body.appendChild(element('div', { id: 'mocha' }));
const stage = document.body.appendChild(element('div', { id: 'stage' }));
container.use(() => stage);
catchFrameBusting();
showStatus();
addEventListener('DOMContentLoaded', () => {
  document.body.append(element('style', {}, styles));
  run().catch((error: unknown) => report.append(element('pre', { className: 'problem' }, messageOf(error))));
});
