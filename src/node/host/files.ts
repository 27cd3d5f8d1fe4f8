import { isUtf8 } from 'node:buffer';
import { createReadStream, type Stats } from 'node:fs';
import { readFile, realpath, stat } from 'node:fs/promises';
import { dirname, extname, isAbsolute, join, relative, sep } from 'node:path';
import { lookup } from 'mrmime';
import type { HostRequest, Reply } from './reply.js';

const MAX_TEXT = 32 << 20;

export function isInside(root: string, path: string): boolean {
  const fromRoot = relative(root, path);
  return fromRoot.split(sep)[0] !== '..' && !isAbsolute(fromRoot);
}

/** The file at `pathname` under `root`. There is none for a dotfile, or for a path or link that leads out. */
export async function fromFolder(
  root: string,
  ask: HostRequest,
  pathname = ask.url.pathname,
): Promise<Reply | undefined> {
  const parts = segments(pathname);
  if (!parts) return undefined;
  const found = await locate(root, parts);
  if (!found?.stats.isDirectory()) return found?.stats.isFile() ? read(found.file, found.stats, ask) : undefined;
  const index = (await locate(root, [...parts, 'index.html'])) ?? (await locate(root, [...parts, 'index.htm']));
  if (!index?.stats.isFile()) return undefined;
  if (pathname.endsWith('/')) return read(index.file, index.stats, ask);
  return { status: 302, headers: { location: `/${parts.map(encodeURIComponent).join('/')}/${ask.url.search}` } };
}

/** A workspace's packages may be installed in a folder above it. */
export async function fromPackages(root: string, ask: HostRequest): Promise<Reply | undefined> {
  if (!ask.url.pathname.startsWith('/node_modules/') || dirname(root) === root) return undefined;
  return (await fromFolder(dirname(root), ask)) ?? fromPackages(dirname(root), ask);
}

function segments(pathname: string): string[] | undefined {
  try {
    const parts = pathname.split('/').filter(Boolean).map(decodeURIComponent);
    return parts.some((part) => /^\.|[/\\\0]/.test(part)) ? undefined : parts;
  } catch {
    // A stray "%" names no file.
    return undefined;
  }
}

async function locate(root: string, parts: string[]): Promise<{ file: string; stats: Stats } | undefined> {
  try {
    // Package managers link each package in from elsewhere, so a package is a root of its own.
    const packages = parts.lastIndexOf('node_modules');
    const depth = packages < 0 ? 0 : packages + (parts[packages + 1]?.startsWith('@') ? 3 : 2);
    const [base, file] = await Promise.all([
      realpath(join(root, ...parts.slice(0, depth))),
      realpath(join(root, ...parts)),
    ]);
    const fromRoot = relative(base, file);
    if (isAbsolute(fromRoot) || fromRoot.split(sep).some((part) => part.startsWith('.'))) return undefined;
    return { file, stats: await stat(file) };
  } catch {
    // It is not there, or not readable.
    return undefined;
  }
}

async function read(file: string, { size, mtimeMs }: Stats, { request }: HostRequest): Promise<Reply> {
  const extension = extname(file).toLowerCase();
  const type = lookup(extension === '.cjs' ? '.js' : extension) ?? 'application/octet-stream';
  const headers = { 'content-type': type, 'cache-control': 'no-cache', etag: `"${size}-${mtimeMs}"` };
  if (request.headers['if-none-match'] === headers.etag) return { status: 304, headers };
  if (type.startsWith('text/') && size < MAX_TEXT) {
    const body = await readFile(file);
    const declares = type === 'text/html' && /<meta[^>]+charset/i.test(body.toString('latin1', 0, 2048));
    if (!declares && isUtf8(body)) headers['content-type'] += '; charset=utf-8';
    return { status: 200, headers, body, file };
  }
  const [, from, to] = /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? '') ?? [];
  const start = Number(from);
  const end = Math.min(to ? Number(to) : Infinity, size - 1);
  const ranged = { ...headers, 'accept-ranges': 'bytes' };
  if (!(start <= end))
    return { status: 200, headers: { ...ranged, 'content-length': String(size) }, body: createReadStream(file), file };
  return {
    status: 206,
    headers: { ...ranged, 'content-length': String(end - start + 1), 'content-range': `bytes ${start}-${end}/${size}` },
    body: createReadStream(file, { start, end }),
  };
}
