/** The snapshots and their files, which the report holds as gzip in base64. */
import { replaceCssUrls, rewriteResources } from '../../core/html/snapshot.js';
import type { Snapshot } from '../../core/protocol/index.js';
import { fromBase64, toBase64 } from '../../core/text/base64.js';

const RESOURCE = /resource:([\da-f]{16})/g;
/** Style sheets may import each other in a circle. */
const MAX_DEPTH = 4;

const resources = new Map<string, Promise<string>>();

/** Gives it with each style, image and font as a data URL. */
export async function readSnapshot(name: string | undefined): Promise<Snapshot | undefined> {
  const json = await read(name ?? '');
  if (!json) return undefined;
  const snapshot = JSON.parse(json) as Snapshot;
  rewriteResources(snapshot.root, await resolverFor(json, 0));
  return snapshot;
}

async function resolverFor(text: string, depth: number): Promise<(url: string) => string> {
  const names = [...new Set([...text.matchAll(RESOURCE)].map(([, name = '']) => name))];
  const urls = await Promise.all(names.map((name) => (depth < MAX_DEPTH ? dataUrlOf(name, depth) : '')));
  return (url) => (url.startsWith('resource:') ? urls[names.indexOf(url.replace(RESOURCE, '$1'))] || 'data:,' : url);
}

function dataUrlOf(name: string, depth: number): Promise<string> {
  const make = async (): Promise<string> => {
    const text = await read(name);
    if (!text || text.startsWith('data:')) return text;
    const css = replaceCssUrls(text, await resolverFor(text, depth + 1));
    return `data:text/css;charset=utf-8;base64,${toBase64(new TextEncoder().encode(css))}`;
  };
  const key = `${depth} ${name}`;
  if (!resources.has(key)) resources.set(key, make());
  return resources.get(key) as Promise<string>;
}

async function read(name: string): Promise<string> {
  const packed = document.getElementById(name)?.textContent;
  return packed
    ? new Response(new Blob([fromBase64(packed)]).stream().pipeThrough(new DecompressionStream('gzip'))).text()
    : '';
}
