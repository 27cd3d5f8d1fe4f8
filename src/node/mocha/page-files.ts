import { relative } from 'node:path';
import { type Mocha, optionsOf } from '../../core/steps/mocha.js';
import { AutowaitError } from '../../core/text/errors.js';
import { crossOriginHandlers } from '../drivers/cross-origin.js';
import { addToError, unpackError } from '../report/errors.js';
import { PageSpecs } from '../session/page-specs.js';
import type { Project } from '../session/project.js';
import type { Built } from '../specs/build.js';
import type { SpecFile } from './files.js';
import type { FoundMocha } from './find.js';
import { Mirror } from './mirror.js';
import { explainInPageSpec, setUpsOf } from './mistakes.js';
import type { Mirrored } from './page-steps.js';

export type Problem = [title: string, error: unknown];

const ONLY = '`.only` is forbidden by --forbid-only, and with --parallel. Remove it from the page spec.';

/** Each file that could not be built fails alone. */
export function buildProblems({ problems }: Built, files: SpecFile[]): Problem[] {
  return [...problems].map(([path, text]) => {
    const error = new AutowaitError(`${relative('.', path)} could not be built for the browser:\n${text}`);
    return problemOf(files.find((file) => file.path === path) as SpecFile, error);
  });
}

/** Loads the bundle in one browser, and fills the suites of `files` with what it defines. */
export async function loadPageFiles(
  { found, mocha, project }: { found: FoundMocha; mocha: Mocha; project: Project },
  { bundle, files: paths }: Built,
  files: SpecFile[],
): Promise<{ mirrored?: Mirrored; problems: Problem[] }> {
  const { options, suite: root } = mocha;
  const built = files.filter(({ path }) => paths.includes(path));
  if (!bundle || !built[0]) return { problems: [] };
  const request = {
    ...optionsOf(root),
    ui: options.ui ?? 'bdd',
    bail: root.bail(),
    asyncOnly: options.asyncOnly === true,
    allowedGlobals: options.checkLeaks ? (options.global ?? []) : undefined,
  };
  const session = project.session(built[0].browser);
  const specs = new PageSpecs(project, session, bundle, request, found.folder, (browser) =>
    crossOriginHandlers(project, browser),
  );
  const mirror = new Mirror(found.Mocha, bundle.locate);
  const setUps = setUpsOf(options, paths);
  const loaded = await specs.load();
  const problems: Problem[] = [];
  for (const [index, { id, error: thrown }] of loaded.files.entries()) {
    const file = built[index] as SpecFile;
    mirror.addFile(id, file.suite);
    if (!thrown) continue;
    const error = unpackError(thrown, bundle.locate);
    addToError(error, explainInPageSpec(error, setUps));
    problems.push(problemOf(file, error));
  }
  mirror.apply(loaded.changes);
  if (options.forbidOnly && built.some(({ suite }) => suite.hasOnly?.()))
    problems.push(['autowait could not load the specs', new AutowaitError(ONLY)]);
  return { mirrored: { specs, mirror, setUps }, problems };
}

function problemOf({ path, reason }: SpecFile, error: Error): Problem {
  addToError(error, `It is a page spec because ${reason}. If it belongs in Node, name it in the "nodeSpecs" setting.`);
  return [`autowait could not load ${relative('.', path)}`, error];
}
