import { createHash } from 'node:crypto';
import { appendFileSync, closeSync, mkdirSync, openSync, readdirSync, readFileSync, writeSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { built } from '../host/assets.js';
import type { Snapshot, TimelineStep } from '../../core/protocol/index.js';
import { replaceCssUrls, rewriteResources } from '../../core/html/snapshot.js';
import { hideSecrets, isSecretName } from '../../core/text/secrets.js';
import type { Settings } from '../settings/types.js';
import { notice } from '../process/notice.js';
import { fetchResource, type Reach } from './resources.js';

/** The room for snapshots and their files, in each process. Failed steps get theirs regardless. */
const MAX_BYTES = 50 << 20;
const MAX_KEYS = 1000;
const AT_ONCE = 6;

/** Writes each step to disk as it ends, so that a long run holds none of them in memory. */
export class Timeline {
  /** For each key of a page's, the name under which its snapshot is kept. */
  readonly #names = new Map<string, string>();
  readonly #written = new Set<string>();
  /** The styles, images and fonts that the snapshots need. */
  readonly #resources = new Map<string, Reach | undefined>();
  readonly #last = new Map<string, string | undefined>();
  #bytes = 0;

  constructor(private readonly folder: string) {}

  /** `locate` turns the positions in a stack into those of the sources. */
  add(step: TimelineStep, locate: (stack: string) => string, reach: Reach | undefined): void {
    const { notes, browser, error } = step;
    for (const [key, json] of notes?.snapshots.splice(0) ?? []) {
      const name =
        this.#bytes < MAX_BYTES || error !== undefined ? this.#keep(JSON.parse(json) as Snapshot, locate, reach) : '';
      const [oldest = ''] = this.#names.set(key, name).keys();
      if (this.#names.size > MAX_KEYS) this.#names.delete(oldest);
      this.#last.set(browser, name);
    }
    for (const action of notes?.actions ?? []) action.before = this.#names.get(action.before ?? '');
    for (const work of notes?.work ?? []) {
      work.stack = locate(work.stack.split('\n', 6).join('\n'));
      for (const header of work.response?.headers ?? []) if (isSecretName(header[0])) header[1] = '***';
    }
    const json = toJson({
      ...step,
      after: this.#last.get(browser),
      notes: notes && { ...notes, secrets: [], costs: [] },
    });
    // With "<" escaped, no text can end the script element that holds it.
    appendFileSync(join(this.folder, `steps-${process.pid}`), `${json.replaceAll('<', '\\u003c')}\n`);
  }

  /** Fetches what the snapshots need. That comes last, so that no test meets these requests. */
  async finish(): Promise<void> {
    const done = new Set<string>();
    // A style sheet may add more.
    while (done.size < this.#resources.size && this.#bytes < MAX_BYTES) {
      const next = [...this.#resources].filter(([url]) => !done.has(url)).slice(0, AT_ONCE);
      for (const [url] of next) done.add(url);
      await Promise.all(next.map(([url, reach]) => this.#embed(url, reach)));
    }
  }

  #keep(snapshot: Snapshot, locate: (stack: string) => string, reach: Reach | undefined): string {
    rewriteResources(snapshot.root, (url) => this.#want(url, reach));
    for (const change of snapshot.changes) change.stack = locate(change.stack.split('\n', 8).join('\n'));
    const json = toJson(snapshot);
    return this.#write(nameOf(json), json);
  }

  /** Gives what stands for the URL in a snapshot. */
  #want(url: string, reach: Reach | undefined): string {
    if (!url.startsWith('http')) return url.startsWith('data:') || url.startsWith('#') ? url : '';
    if (!this.#written.has(nameOf(url))) this.#resources.set(url, reach);
    return `resource:${nameOf(url)}`;
  }

  async #embed(url: string, reach: Reach | undefined): Promise<void> {
    const { bytes, type = '' } = (await fetchResource(url, reach)) ?? {};
    if (!bytes) return;
    if (!type.includes('css'))
      return void this.#write(
        nameOf(url),
        `data:${type.replace(/[^\w/+.-].*/s, '')};base64,${bytes.toString('base64')}`,
      );
    const css = replaceCssUrls(bytes.toString(), (link) => {
      const whole = link.startsWith('#') || !URL.canParse(link, url) ? link : new URL(link, url).href;
      return this.#want(whole, reach);
    });
    this.#write(nameOf(url), css);
  }

  #write(name: string, text: string): string {
    if (this.#written.has(name)) return name;
    const packed = gzipSync(text, { level: 1 }).toString('base64');
    this.#written.add(name);
    this.#bytes += packed.length;
    appendFileSync(
      join(this.folder, `data-${process.pid}`),
      `<script type="text/plain" id="${name}">${packed}</script>\n`,
    );
    return name;
  }
}

function nameOf(text: string): string {
  return createHash('sha1').update(text).digest('hex').slice(0, 16);
}

function toJson(value: object): string {
  const isKept = (key: string, text: string): boolean =>
    /^(tagName|kind|before|after)$/.test(key) || /^(data|resource):/.test(text);
  return JSON.stringify(value, (key, part: unknown) =>
    typeof part === 'string' && part.length > 3 && !isKept(key, part) ? hideSecrets(part) : part,
  );
}

export function writeTimeline(parts: string, { timeline, output }: Settings): void {
  const place = typeof timeline === 'string' ? timeline : output;
  const path = place === timeline && /\.html?$/i.test(place) ? place : join(place, 'timeline.html');
  mkdirSync(dirname(path), { recursive: true });
  const file = openSync(path, 'w');
  const copy = (prefix: string): void => {
    for (const name of readdirSync(parts))
      if (name.startsWith(prefix)) writeSync(file, readFileSync(join(parts, name)));
  };
  // Its libraries hold text that would end the element, or open a comment in it.
  const viewer = built('viewer').replaceAll('<!--', '\\x3c!--');
  const policy = `default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline' data:; script-src 'sha256-${createHash('sha256').update(viewer).digest('base64')}'`;
  writeSync(
    file,
    `<!doctype html><html lang="en"><meta charset="utf-8"><meta http-equiv="content-security-policy" content="${policy}">`,
  );
  writeSync(
    file,
    '<meta name="viewport" content="width=device-width"><title>autowait timeline</title><body><script type="text/plain" id="steps">',
  );
  copy('steps-');
  writeSync(file, '</script>\n');
  copy('data-');
  writeSync(file, `<script>${viewer}</script>`);
  closeSync(file);
  notice(`The timeline is in ${relative('.', path)}`);
}
