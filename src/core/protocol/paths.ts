import type { PageConfig } from './page.js';

/** The URL of a path in the app, or of its start page. A path that starts with the base already is left alone. */
export function appUrl(path: string | undefined, origin: string, { basePath, startPath }: PageConfig): string {
  if (path === undefined) return new URL(startPath, origin + basePath).href;
  const isUnderBase = `${path.replace(/[?#].*/s, '')}/`.startsWith(basePath);
  return new URL(isUnderBase ? path : path.replace(/^\/(?!\/)/, './'), origin + basePath).href;
}
