import { carryBrowsers, carryMochaOptions, type Foreign, listRest, type Migration } from './migration.js';

const HANDLED =
  /^(files|groups|browsers|testFramework|nodeResolve|coverage|concurren\w+|watch|port|hostname|debug|manual|open|static\w+|reporters|\w+Timeout|browserLogs|filterBrowserLogs|preserveSymlinks)$/;
const ADVICE = {
  testRunnerHtml:
    'import its scripts and styles from a file with no tests, and name it first in both "spec" and "pageSpecs".',
  plugins: 'the built-in commands need none, and TypeScript and JSX work. For others, see the "bundle" setting.',
  middleware: 'answer those requests with network.stub(), or from a server in the "app" setting.',
  coverageConfig: 'see the "coverageExclude" setting, and check thresholds with nyc.',
  rootDir: 'to serve files by their URLs, name that folder in the "app" setting.',
};

export function fromWebTestRunner(config: Foreign, migration: Migration): void {
  const { settings, mocha, left } = migration;
  const groups: Foreign[] = Array.isArray(config.groups) ? config.groups : [];
  const globs: string[] = [config, ...groups].flatMap(({ files = [] }) => files);
  const wanted = [...new Set(globs.filter((glob) => !glob.startsWith('!')))];
  const ignored = globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1));
  if (wanted.length > 0) settings.pageSpecs = mocha.spec = wanted;
  else left.push('It names no files: put them in "spec" in .mocharc.json, and in the "pageSpecs" setting.');
  if (ignored.length > 0) mocha.ignore = ignored;
  settings.isolate = 'file';
  settings.viewport = '800x600';
  if (config.nodeResolve?.exportConditions) settings.bundle = { conditions: config.nodeResolve.exportConditions };
  if (config.coverage) settings.coverage = true;
  carryMochaOptions(migration, 'testFramework.config', config.testFramework?.config);
  carryBrowsers(
    migration,
    [config.browsers ?? []].flat().map(({ name }: Foreign) => String(name)),
  );
  if (config.browsers) left.push(`browsers: a launcher's own options. See the "capabilities" setting, and emulate().`);
  listRest(migration, config, HANDLED, ADVICE);
}
