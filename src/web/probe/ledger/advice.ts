import { parseStack, type StackFrame, mostRelevant } from '../../../core/explain/stacks.js';
import type { Work } from '../work/work.js';

/** A function's name that is likely to be in no other stack. Minified names and those of handlers are not. */
const DISTINCTIVE_NAME = /^(?:[\w$]+\.)*((?!on[a-z]+$|anonymous$)[\w$]{5,})$/;

/** The narrowest rule that matches `work`, and as few of `others` as can be. */
export function ruleFor(work: Work, others: Work[]): string | undefined {
  const { url, element } = work.spec;
  const address = url && /^(http|ws)/.test(url) && URL.canParse(url) ? new URL(url) : undefined;
  if (address && address.pathname !== '/') return address.pathname.replaceAll(',', '*');
  if (element && !address) return `selector:${selectorOf(element)}`;
  const stacks = others.filter(({ site }) => site.place !== work.site.place).map(({ site }) => site.stack);
  const isOwn = (text: string): boolean => !stacks.some((stack) => stack.includes(text));
  const frames = mostRelevant(parseStack(work.site.stack), Infinity);
  const frame = frames.find(({ url: file, line, column }) => isOwn(`${file}:${line}:${column}`)) ?? frames[0];
  if (!frame) return address?.host;
  const name = DISTINCTIVE_NAME.exec(frame.name)?.[1];
  // A name outlasts an edit to the file, but would match the file's own name too.
  return `site:${name && isOwn(name) && !frame.url.includes(name) ? name : positionOf(frame)}`;
}

function positionOf({ url, line, column }: StackFrame): string {
  const file = url.replace(/[?#].*/s, '').replace(/.*\/(?=.)/, '');
  return `${file.endsWith('/') ? '/' : file}${/[?#]/.test(url) ? '*' : ''}:${line}:${column}`;
}

function selectorOf(element: Element): string {
  if (element.id) return `#${CSS.escape(element.id)}`;
  const [name] = element.classList;
  if (name) return `${element.localName}.${CSS.escape(name)}`;
  return element.parentElement ? `${selectorOf(element.parentElement)}>${element.localName}` : element.localName;
}
