import { isLibrary } from '../../core/explain/stacks.js';
import { clock, engine } from '../harness/context.js';

const WINDOW = String.raw`(?:(?:window\.)?(?:self|window)|globalThis)`;
const TOP = String.raw`(?:(?:window|self)\.)?top`;
const CHECK = new RegExp(
  String.raw`(?<![\w$.])(?:${TOP}\s*[!=]==?\s*${WINDOW}|${WINDOW}\s*[!=]==?\s*${TOP})(?![\w$.])`,
);
/** A failure's report must not wait long for a hint. */
const WAIT_LIMIT = 300;

/** Finds a script that can tell the frame from a tab, which nothing but a window of its own can hide. */
export async function findFrameCheck(): Promise<string | undefined> {
  const page = engine.app?.frame?.contentDocument;
  if (!page) return undefined;
  const giveUp = new AbortController();
  const timer = clock.setTimeout(() => giveUp.abort(), WAIT_LIMIT);
  const scripts = [...page.scripts].filter(({ src }) => !isLibrary(src));
  const sources = await Promise.all(scripts.map((script) => sourceOf(script, giveUp.signal)));
  clock.clearTimeout(timer);
  const found = scripts.find((_, index) => CHECK.test(sources[index] ?? ''));
  if (!found) return undefined;
  return `${new URL(found.src || page.URL).pathname} compares its window with "top", so it can tell that it is in a frame. If that matters here, turn on the "unframe" setting.`;
}

async function sourceOf({ src, text }: HTMLScriptElement, signal: AbortSignal): Promise<string> {
  if (!src) return text;
  try {
    const response = await engine.untracked.fetch(src, { cache: 'force-cache', mode: 'same-origin', signal });
    return await engine.untracked.text.call(response);
  } catch {
    // It is of another origin, or slow.
    return '';
  }
}
