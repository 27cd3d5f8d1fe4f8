import { parseStack, type StackFrame, mostRelevant } from '../../../core/explain/stacks.js';
import type { Work } from '../work/work.js';

/** A function's name that is likely to be in no other stack. Minified names and those of handlers are not. */
const DISTINCTIVE_NAME = /^(?:[\w$]+\.)*((?!on[a-z]+$|anonymous$)[\w$]{5,})$/;

/** The parts of a path that may differ in the next run: a number, a UUID, a hash, a token. */
const ID =
  /(?<=\/)\d+(?=\/|$)|(?<![a-z\d])(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|(?=[a-z]*\d)[a-z\d]{8,})(?![a-z\d])/gi;

/** The narrowest rule that matches `work`, and as few of `others` as can be. */
export function ruleFor(work: Work, others: Work[]): string | undefined {
  const { url, element } = work.spec;
  const address = url && /^(http|ws)/.test(url) && URL.canParse(url) ? new URL(url) : undefined;
  // To skip the page itself would be to skip all that it does.
  if (work.spec.kind === 'load' || work.spec.kind === 'navigation') return undefined;
  const path = address?.pathname.replace(ID, '*').replaceAll(',', '*');
  if (path && /\w/.test(path)) return path;
  if (element && !address) return `selector:${selectorOf(element)}`;
  const stacks = others.filter(({ site }) => site.place !== work.site.place).map(({ site }) => site.stack);
  const isOwn = (text: string): boolean => !stacks.some((stack) => stack.includes(text));
  const frames = mostRelevant(parseStack(work.site.stack), Infinity);
  const frame = frames.find(({ url: file, line, column }) => isOwn(`${file}:${line}:${column}`)) ?? frames[0];
  if (!frame) return address && address.host !== location.host ? address.host : undefined;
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
