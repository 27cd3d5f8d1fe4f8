export interface Point {
  x: number;
  y: number;
}

/** How many points are tried along each side of a box, and along a line. */
const GRID = 11;
const ALONG = 24;

/** The middle of each box's part that is in view. */
export function middlesOf(boxes: DOMRect[], view: Window): Point[] {
  return boxes.flatMap((box) => inView(box, view) ?? []).map((box) => pointIn(box, 0.5, 0.5));
}

/** Other points that may belong to `element`: those nearest to each box's middle, then those along a drawn line. */
export function otherPointsOf(element: Element, boxes: DOMRect[], view: Window): Point[] {
  const steps = fractions(GRID);
  const grid = steps
    .flatMap((x) => steps.map((y) => [x, y] as const))
    .toSorted(([x, y], [otherX, otherY]) => Math.hypot(x - 0.5, y - 0.5) - Math.hypot(otherX - 0.5, otherY - 0.5));
  const inBoxes = boxes
    .flatMap((box) => inView(box, view) ?? [])
    .flatMap((box) => grid.map(([x, y]) => pointIn(box, x, y)));
  const lines = [element, ...element.querySelectorAll('path, polyline, line')].filter((one) => 'getTotalLength' in one);
  return [...inBoxes, ...(lines as SVGGeometryElement[]).slice(0, 2).flatMap(along)];
}

function along(line: SVGGeometryElement): Point[] {
  const matrix = line.getScreenCTM();
  const length = matrix && line.getClientRects().length > 0 ? line.getTotalLength() : 0;
  if (!matrix || length === 0) return [];
  return fractions(ALONG)
    .toSorted((one, other) => Math.abs(one - 0.5) - Math.abs(other - 0.5))
    .map((part) => line.getPointAtLength(part * length).matrixTransform(matrix));
}

function fractions(count: number): number[] {
  return Array.from({ length: count }, (_, index) => (index + 0.5) / count);
}

function inView({ left, top, right, bottom }: DOMRect, { innerWidth, innerHeight }: Window): DOMRect | undefined {
  const [x, y] = [Math.max(left, 0), Math.max(top, 0)];
  const [width, height] = [Math.min(right, innerWidth) - x, Math.min(bottom, innerHeight) - y];
  return width >= 0 && height >= 0 ? new DOMRect(x, y, width, height) : undefined;
}

function pointIn({ left, top, width, height }: DOMRect, x: number, y: number): Point {
  return { x: left + width * x, y: top + height * y };
}
