/** The URL of `path` in an app that lives under `basePath`. A path that starts with the base already is left alone. */
export function appUrl(path: string, origin: string, basePath: string): string {
  if (typeof path !== 'string') throw new TypeError('visit() takes a path of the app, such as visit("/settings").');
  const isUnderBase = `${path.replace(/[?#].*/s, '')}/`.startsWith(basePath);
  return new URL(isUnderBase ? path : path.replace(/^\/(?!\/)/, './'), origin + basePath).href;
}
