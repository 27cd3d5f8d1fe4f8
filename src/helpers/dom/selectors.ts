/** A selector's parts: a comma, a combinator, or what stands between those. */
const PART = /\s*([,>+~])\s*|\s+|(?:\\[\da-f]{1,6} ?|\\.|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[^\s,>+~])/gis;

type Step = [combinator: string, compound: string];

/** The page's own matches or, if it has none, those that a way through open shadow roots gives. */
export function select(jQuery: JQueryStatic, page: Document, selector: string): Element[] {
  const own = jQuery(page).find(selector).get();
  if (own.length > 0) return own;
  const all = descendantsOf(page);
  if (!all.some(({ shadowRoot }) => shadowRoot)) return [];
  const follow = (steps: Step[]): Element[] =>
    steps.reduce<Element[]>((found, [combinator, compound], index) => {
      const near = index === 0 ? all : [...new Set(found.flatMap((element) => relativesOf(element, combinator)))];
      return jQuery(near).filter(compound).get();
    }, []);
  const matches = new Set(split(selector).flatMap(follow));
  return all.filter((element) => matches.has(element));
}

function split(selector: string): Step[][] {
  const lists: Step[][] = [[[' ', '']]];
  let depth = 0;
  for (const [text, sign] of selector.trim().matchAll(PART)) {
    const steps = lists.at(-1) as Step[];
    if (depth === 0 && sign === ',') lists.push([[' ', '']]);
    else if (depth === 0 && (sign || !text.trim())) steps.push([sign ?? ' ', '']);
    else (steps.at(-1) as Step)[1] += text;
    depth += Number(/^[([]$/.test(text)) - Number(/^[)\]]$/.test(text));
  }
  return lists;
}

function relativesOf(element: Element, combinator: string): Element[] {
  if (combinator === ' ') return descendantsOf(element);
  if (combinator === '>') return [...(element.shadowRoot?.children ?? []), ...element.children];
  const later = [];
  for (let next = element.nextElementSibling; next; next = next.nextElementSibling) later.push(next);
  return combinator === '+' ? later.slice(0, 1) : later;
}

export function descendantsOf(parent: Document | ShadowRoot | Element): Element[] {
  const inShadow = ({ shadowRoot }: Partial<Element>): Element[] => (shadowRoot ? descendantsOf(shadowRoot) : []);
  const inner = [...parent.querySelectorAll('*')].flatMap((element) => [element, ...inShadow(element)]);
  return [...inShadow(parent as Element), ...inner];
}
