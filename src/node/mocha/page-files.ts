import { relative } from 'node:path';
import { hasTests, type Mocha, optionsOf } from '../../core/steps/mocha.js';
import { AutowaitError } from '../../core/text/errors.js';
import { crossOriginHandlers, tabHandlers } from '../drivers/page-handlers.js';
import { addToError, unpackError } from '../report/errors.js';
import { PageSpecs } from '../session/page-specs.js';
import type { Project } from '../session/project.js';
import type { Built } from '../specs/build.js';
import type { Bundle } from '../specs/bundle.js';
import type { SpecFile } from './files.js';
import type { FoundMocha } from './find.js';
import { Mirror } from './mirror.js';
import { explainInPageSpec, setUpsOf } from './mistakes.js';
import type { Mirrored } from './page-steps.js';

export type Problem = [title: string, error: unknown];

interface Context {
  found: FoundMocha;
  mocha: Mocha;
  project: Project;
}

interface Loaded {
  mirrored: Map<SpecFile, Mirrored>;
  problems: Problem[];
}

/** Each file that could not be built fails alone. */
export function buildProblems({ problems }: Built, files: SpecFile[]): Problem[] {
  return [...problems].map(([path, text]) => {
    const error = new AutowaitError(`${relative('.', path)} could not be built for the browser:\n${text}`);
    return problemOf(files.find((file) => file.path === path) as SpecFile, error);
  });
}

/** Loads the bundle in one browser, and fills the suites of `files` with what it defines. */
export async function loadPageFiles(
  context: Context,
  { bundle, files: paths }: Built,
  files: SpecFile[],
): Promise<Loaded> {
  const built = files.filter(({ path }) => paths.includes(path));
  const loaded: Loaded = { mirrored: new Map(), problems: [] };
  if (!bundle || built.length === 0) return loaded;
  if (!context.project.settings.isolate) await loadTogether(context, bundle, paths, built, loaded);
  else {
    // A file with no tests is there to set up those that follow it.
    const setUps: SpecFile[] = [];
    for (const file of built) {
      const known = loaded.problems.length;
      await loadTogether(context, bundle, paths, [...setUps, file], loaded);
      if (!hasTests(file.suite) && loaded.problems.length === known) setUps.push(file);
    }
  }
  return loaded;
}

/** Loads `files` in one page. */
async function loadTogether(
  { found, mocha, project }: Context,
  bundle: Bundle,
  paths: string[],
  files: SpecFile[],
  { mirrored, problems }: Loaded,
): Promise<void> {
  const { options, suite: root } = mocha;
  const request = {
    ...optionsOf(root),
    files: files.map(({ path }) => paths.indexOf(path)),
    ui: options.ui ?? 'bdd',
    bail: root.bail(),
    asyncOnly: options.asyncOnly === true,
    allowedGlobals: options.checkLeaks ? (options.global ?? []) : undefined,
  };
  const session = project.session((files[0] as SpecFile).browser);
  const specs = new PageSpecs(project, session, bundle, request, found.folder, (browser) => ({
    ...crossOriginHandlers(project, browser),
    ...tabHandlers(project, session),
  }));
  const mirror = new Mirror(found.Mocha, bundle.locate);
  const setUps = setUpsOf(options, paths);
  const loaded = await specs.load();
  for (const [index, { id, error: thrown }] of loaded.files.entries()) {
    const file = files[index] as SpecFile;
    mirror.addFile(id, file.suite);
    mirrored.set(file, { specs, mirror, setUps });
    if (!thrown) continue;
    const error = unpackError(thrown, bundle.locate);
    addToError(error, explainInPageSpec(error, setUps));
    problems.push(problemOf(file, error));
  }
  mirror.apply(loaded.changes);
}

function problemOf({ path, reason }: SpecFile, error: Error): Problem {
  addToError(error, `It is a page spec because ${reason}. If it belongs in Node, name it in the "nodeSpecs" setting.`);
  return [`autowait could not load ${relative('.', path)}`, error];
}
