import { relative } from 'node:path';
import type { Settings } from '../settings/types.js';
import { Hints } from './hints.js';
import { ALL, NONE, type Use } from './outline.js';
import { type Scan, scan } from './scan.js';

export type SpecKind = 'plain' | 'node' | 'page' | 'runner';

export interface Classified {
  kind: SpecKind;
  /** For a page spec: what makes it one. It completes the words "because …". */
  reason?: string;
  /** For a Node spec: it uses nothing that a driver which is attached cannot give. */
  suitsAnyDriver?: boolean;
}

const FOR_OUR_BROWSER = ['browser', ALL];
/** These, too, ask for a browser of ours, unless the file attaches its own. */
const OPENS_PAGES = ['visit', 'session'];

/** The first file in which each thing is used: a global, or one of our entry points. */
type Found = Map<string, string>;

/** Tells which kind of spec a file is, from what it uses, and what those of its imports use that it uses. */
export class Classifier {
  readonly hints = new Hints();
  readonly #scans = new Map<string, Promise<Scan>>();
  readonly #isForPage: (file: string) => boolean;
  readonly #isForNode: (file: string) => boolean;

  constructor(private readonly settings: Pick<Settings, 'pageSpecs' | 'nodeSpecs' | 'bundle' | 'app'>) {
    this.#isForPage = matcherOf(settings.pageSpecs);
    this.#isForNode = matcherOf(settings.nodeSpecs);
  }

  /** True is certain, and false is not. */
  isPlain(file: string): boolean {
    return !this.#byName(file) && !this.hints.mayNeedBrowser(file);
  }

  async classify(file: string): Promise<Classified> {
    if (this.isPlain(file)) return { kind: 'plain' };
    const named = this.#byName(file);
    if (named) return named;
    const used = await this.#find(file);
    const inNode = this.#inNode(used);
    if (this.#isForNode(file)) return inNode;
    let reason = reasonIn(used, file);
    // It uses no part of its imports that needs the page, but could not run in Node either.
    const lacking = [...used.keys()].find((name) => !name.startsWith('autowait') && !(name in globalThis));
    if (lacking && inNode.kind === 'plain') reason ??= reasonIn(await this.#find(file, true), file);
    return reason ? { kind: 'page', reason } : inNode;
  }

  /** The modules that `file` comes to import, of those that may use autowait. */
  async importsOf(file: string): Promise<Set<string>> {
    const files = new Set([file]);
    for (const one of files)
      for (const path of (await this.#scan(one)).paths.values()) if (this.hints.mayNeedBrowser(path)) files.add(path);
    return files;
  }

  /** A suite with a driver of its own is left as it is. */
  #inNode(used: Found): Classified {
    const names = [...used.keys()].flatMap((key) => /^autowait (.*)/.exec(key)?.[1] ?? []);
    const suitsAnyDriver = !names.some(
      (name) => FOR_OUR_BROWSER.includes(name) || (OPENS_PAGES.includes(name) && !names.includes('attach')),
    );
    const isPlain = names.length === 0 || (suitsAnyDriver && (names.includes('attach') || !this.settings.app));
    return isPlain ? { kind: 'plain' } : { kind: 'node', suitsAnyDriver };
  }

  #byName(file: string): Classified | undefined {
    if (/\.x?html?$/i.test(file)) return { kind: 'runner' };
    const isListed = this.#isForPage(file) && !this.#isForNode(file);
    return isListed ? { kind: 'page', reason: 'the "pageSpecs" setting names it' } : undefined;
  }

  #scan(file: string): Promise<Scan> {
    const follows = (specifier: string): boolean =>
      !/^autowait(\/|$)/.test(specifier) && (/^[./]/.test(specifier) || this.hints.mayLead(specifier, file));
    if (!this.#scans.has(file)) this.#scans.set(file, scan(file, this.settings.bundle, follows));
    return this.#scans.get(file) as Promise<Scan>;
  }

  /** With `whole`, all the exports of each import count. */
  async #find(spec: string, whole = false): Promise<Found> {
    const found: Found = new Map();
    const seen = new Set<string>();
    const visit = async (file: string, uses: Use[]): Promise<void> => {
      const { paths } = await this.#scan(file);
      for (const use of uses) {
        const isOurs = use.type === 'import' && /^autowait(\/page)?$/.test(use.from) && (whole || use.name !== NONE);
        const thing = isOurs ? use.from : use.type === 'global' && use.name;
        if (thing && !found.has(thing)) found.set(thing, file);
        if (isOurs && use.from === 'autowait') found.set(`autowait ${use.name}`, file);
        const path = use.type === 'import' && paths.get(use.from);
        const name = whole ? ALL : use.name;
        if (!path || seen.has(`${name} ${path}`) || !this.hints.mayNeedBrowser(path)) continue;
        seen.add(`${name} ${path}`);
        await visit(path, (await this.#scan(path)).outline.usesOf(name));
      }
    };
    await visit(spec, (await this.#scan(spec)).outline.usesAsSpec());
    return found;
  }
}

function reasonIn(found: Found, spec: string): string | undefined {
  // A library that the user has made global may be called S too.
  const usesS = 'S' in globalThis ? undefined : found.get('S');
  const file = found.get('autowait/page') ?? usesS;
  if (!file) return undefined;
  const action = found.has('autowait/page') ? 'imports "autowait/page"' : 'uses S without declaring it';
  return file === spec ? `it ${action}` : `it uses ${relative('.', file)}, which ${action}`;
}

function matcherOf(list: string[]): (file: string) => boolean {
  if (list.length === 0) return () => false;
  const globs = list.flatMap((glob) => (glob ? [glob, `${glob}/**`] : '**'));
  const matches = (require('picomatch') as typeof import('picomatch'))(globs, { dot: true });
  return (file) => matches(relative('.', file).replaceAll('\\', '/'));
}
