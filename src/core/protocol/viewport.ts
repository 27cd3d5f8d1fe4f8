import { AutowaitError } from '../text/errors.js';
import { inspect } from '../text/inspect.js';
import type { Viewport } from './page.js';

const [LEAST, MOST] = [10, 9999];

export function toViewport(width: unknown, height: unknown): Viewport {
  const fits = (size: unknown): size is number =>
    Number.isInteger(size) && Number(size) >= LEAST && Number(size) <= MOST;
  if (fits(width) && fits(height)) return { width, height };
  throw new AutowaitError(
    `viewport() takes two whole numbers from ${LEAST} to ${MOST}, as in viewport(390, 844), and got ${inspect(width)} and ${inspect(height)}.`,
  );
}

/** Fails unless the page's `innerWidth` and `innerHeight` show that it has the size. */
export function requireViewport({ width, height }: Viewport, [hasWidth, hasHeight]: number[], advice: string): void {
  if (width !== hasWidth || height !== hasHeight)
    throw new AutowaitError(
      `This browser cannot give its window a viewport of ${width}x${height}. The nearest is ${hasWidth}x${hasHeight}. ${advice}`,
    );
}
