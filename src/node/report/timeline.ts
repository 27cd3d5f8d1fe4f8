import { createHash } from 'node:crypto';
import { appendFileSync, closeSync, mkdirSync, openSync, readdirSync, readFileSync, writeSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { built } from '../host/assets.js';
import type { TimelineStep } from '../../core/protocol/index.js';
import type { Settings } from '../settings/types.js';
import { notice } from '../process/notice.js';

/** The room for pictures, in each process. Failed steps get theirs regardless. */
const MAX_PICTURE_BYTES = 50 << 20;

/** Writes each step to disk as it ends, so that a long run holds none of them in memory. */
export class Timeline {
  readonly #pictures = new Set<string>();
  #bytes = 0;

  constructor(private readonly folder: string) {}

  get hasRoom(): boolean {
    return this.#bytes < MAX_PICTURE_BYTES;
  }

  /** Keeps a picture, once, and gives its key. */
  keep(dataUrl: string): string {
    const key = createHash('sha1').update(dataUrl).digest('hex').slice(0, 16);
    if (this.#pictures.has(key)) return key;
    this.#pictures.add(key);
    this.#bytes += dataUrl.length;
    appendFileSync(
      join(this.folder, `pictures-${process.pid}`),
      `<script type="text/plain" id="${key}">${dataUrl}</script>\n`,
    );
    return key;
  }

  add(step: TimelineStep): void {
    // With "<" escaped, no text can end the script element that holds it.
    appendFileSync(join(this.folder, `steps-${process.pid}`), `${JSON.stringify(step).replaceAll('<', '\\u003c')}\n`);
  }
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
  const viewer = built('viewer');
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${createHash('sha256').update(viewer).digest('base64')}'`;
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
  copy('pictures-');
  writeSync(file, `<script>${viewer}</script>`);
  closeSync(file);
  notice(`The timeline is in ${relative('.', path)}`);
}
