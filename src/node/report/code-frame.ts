import { readFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { clip } from '../../core/protocol/notes.js';
import { parseStack } from '../../core/explain/stacks.js';

const BEFORE = 2;
const AFTER = 1;

/** The line of the spec `file` at which `stack` was thrown, with a few around it. */
export function codeFrame(stack: string, file: string): string {
  const frames = parseStack(stack).map((frame) => ({ ...frame, path: pathOf(frame.url) }));
  const isOwn = (path: string): boolean => !/^\.\.|node_modules|:/.test(relative('.', path));
  const frame = frames.find(({ path }) => path === file) ?? frames.find(({ path }) => isOwn(path));
  if (!frame) return '';
  const lines = linesOf(frame.path);
  if (frame.line > lines.length) return '';
  const first = Math.max(frame.line - BEFORE, 1);
  const shown = lines.slice(first - 1, frame.line + AFTER);
  if (shown.at(-1) === '') shown.pop();
  const width = String(first + shown.length - 1).length;
  const numbered = shown.map((text, at) =>
    `${first + at === frame.line ? '>' : ' '} ${String(first + at).padStart(width)} | ${clip(text, 140)}`.trimEnd(),
  );
  return [`${relative('.', frame.path)}:${frame.line}`, ...numbered].join('\n');
}

function pathOf(url: string): string {
  return url.startsWith('file://') ? fileURLToPath(url) : resolve(url);
}

function linesOf(path: string): string[] {
  try {
    return readFileSync(path, 'utf8').split(/\r?\n/);
  } catch {
    // A source map may name a file that is not here.
    return [];
  }
}
