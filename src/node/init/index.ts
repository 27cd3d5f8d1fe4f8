import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { inspect } from 'node:util';
import { AutowaitError } from '../../core/text/errors.js';
import { isUp, requireApp } from '../session/app-server.js';
import type { ConfigFile } from '../settings/config-file.js';
import type { App, Settings } from '../settings/types.js';
import { app as readApp } from '../settings/values.js';
import { findOtherConfig, migrate } from './other-runners.js';

const CONFIG = 'autowait.config.mjs';
const TYPE = "/** @type {import('autowait').Config} */";
const SPEC = 'test/app.spec.mjs';
const USAGE = 'Name your app by its URL or its folder, as in: npx autowait init http://localhost:3000';
/** Where built or static apps are kept, most likely first. */
const FOLDERS = ['dist', 'build', 'public', 'www', 'app', '.'];

const FIRST_SPEC = `import { S, sut } from 'autowait/page';

// S is jQuery on your app's page. Act in a hook, and assert in a test: autowait waits in between.
describe('The app', function () {
  before(function () {
    // S('#add').click();
  });

  it('opens', function () {
    const [page] = sut().performance.getEntriesByType('navigation');
    expect(page?.responseStatus ?? 200, 'its status').to.be.below(400);
    expect(S('body').contents().length, 'nodes in its page').to.be.above(0);
  });
});
`;

/** Writes a config file and a first spec, of those that are not there yet. */
export async function init(
  given: string | undefined,
  settings: Settings,
  config: ConfigFile | undefined,
): Promise<void> {
  const other = given || settings.app ? undefined : findOtherConfig();
  if (other) return initFrom(other, config);
  const app = given ? readApp(given, '.') : (settings.app ?? findApp());
  if (app.folder && existsSync(app.folder) && !settings.startPage && !existsSync(`${app.folder}/index.html`))
    throw new AutowaitError(`${app.folder} has no index.html. Build the app first, or give its server's URL.`);
  const isRunning = await isUp(requireApp({ ...settings, app }));
  if (app.url?.password)
    throw new AutowaitError(
      'That URL holds a password, which a config file should not. Leave it out here, and give the whole URL in AUTOWAIT_APP when you run the tests.',
    );
  const place = app.url?.href ?? (relative('.', app.folder ?? '').replaceAll('\\', '/') || '.');
  if (!config) create(CONFIG, configFor(place));
  else
    console.log(
      `Kept ${relative('.', config.path)}.${isSame(app, settings.app) ? '' : ` Set "app" in it to ${place}`}`,
    );
  create(SPEC, FIRST_SPEC);
  if (!isRunning && !settings.start)
    console.log(`Nothing answers at ${place} now. Start the app, or put its command in the "start" setting.`);
  const hasOthers = readdirSync(dirname(SPEC)).length > 1;
  console.log(`Run: npx mocha --require autowait${hasOthers ? ` ${SPEC}` : ''}`);
}

/** Writes the settings that match another runner's config. */
async function initFrom(path: string, config: ConfigFile | undefined): Promise<void> {
  const { settings, mocha, files, left } = await migrate(path);
  const written = inspect(settings, { depth: null, breakLength: 100, maxArrayLength: null, maxStringLength: null });
  const mochaConfig = readdirSync('.').find((name) => name.startsWith('.mocharc'));
  console.log(`Read ${path}.`);
  if (config) console.log(`Kept ${relative('.', config.path)}. Add to it: ${written}`);
  else create(CONFIG, `${TYPE}\nexport default ${written};\n`);
  if (mochaConfig) console.log(`Kept ${mochaConfig}. Add to it: ${JSON.stringify(mocha)}`);
  else create('.mocharc.json', `${JSON.stringify(mocha, null, 2)}\n`);
  for (const [name, text] of Object.entries(files)) create(name, text);
  if (left.length > 0) console.log(`Not carried over:\n${left.map((line) => `- ${line}`).join('\n')}`);
  console.log('Run: npx mocha');
}

function findApp(): App {
  const folder = FOLDERS.find((name) => existsSync(`${name}/index.html`));
  if (!folder) throw new AutowaitError(`Found no index.html in ${FOLDERS.slice(0, -1).join(', ')} or here. ${USAGE}`);
  return readApp(folder, '.');
}

function isSame(app: App, other: App | undefined): boolean {
  return app.folder === other?.folder && app.url?.href === other?.url?.href;
}

function configFor(app: string): string {
  return `${TYPE}\nexport default {\n  app: ${JSON.stringify(app)},\n  // Only work that the last action started can make a failed test pass.\n  secondLook: 'strict',\n};\n`;
}

function create(path: string, text: string): void {
  if (existsSync(path)) return console.log(`Kept ${path}.`);
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { flag: 'wx' });
  } catch (error) {
    throw new AutowaitError(
      `Could not write ${path} (${(error as NodeJS.ErrnoException).code}). Make room for it, and run this again.`,
    );
  }
  console.log(`Wrote ${path}.`);
}
