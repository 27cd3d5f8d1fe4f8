import type { SnapshotNode } from '../protocol/index.js';

const CSS_URL = /url\(\s*(?:"((?:\\.|[^"\\])*)"|'([^']*)'|([^)\s]*))\s*\)|(?<=@import\s*)(?:"([^"]*)"|'([^']*)')/g;
/** Each of these would reach the network, or change where others do. */
const DROPPED = /^(base|meta|script|noscript|object|embed|source|link)$/;

export function replaceCssUrls(css: string, replace: (url: string) => string): string {
  return css.replace(CSS_URL, (whole, ...parts: Array<string | undefined>) => {
    const url = parts.slice(0, 5).find((part) => part !== undefined) ?? '';
    const other = replace(url);
    return other === url ? whole : `url("${other}")`;
  });
}

/** Replaces the URL of each style sheet, image and font, and takes out all else that could be loaded. */
export function rewriteResources(node: SnapshotNode, replace: (url: string) => string): void {
  const { tagName, attributes = {}, content } = node;
  const rewrite = (name: string, change: (text: string) => string): void => {
    if (typeof attributes[name] === 'string') attributes[name] = change(attributes[name]);
  };
  if (tagName === 'img' || tagName === 'input') rewrite('src', replace);
  else delete attributes.src;
  if (tagName === 'link' || tagName === 'image') rewrite('href', replace);
  for (const name of ['style', '_cssText']) rewrite(name, (css) => replaceCssUrls(css, replace));
  for (const name of ['srcset', 'srcdoc', 'poster', 'integrity', 'crossorigin', 'autofocus']) delete attributes[name];
  if (content) rewriteResources(content, replace);
  if (!node.childNodes) return;
  node.childNodes = node.childNodes.filter((child) => !DROPPED.test(child.tagName ?? '') || isStyleSheet(child));
  for (const child of node.childNodes) {
    if (tagName === 'style' && child.textContent) child.textContent = replaceCssUrls(child.textContent, replace);
    rewriteResources(child, replace);
  }
}

function isStyleSheet({ tagName, attributes }: SnapshotNode): boolean {
  return tagName === 'link' && /^stylesheet$/i.test(String(attributes?.rel));
}
