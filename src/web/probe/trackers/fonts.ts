import type { Scope } from '../engine/scope.js';
import type { Work } from '../work/work.js';

/** Layout starts a font's load, and tells nobody. */
export function trackFonts(scope: Scope): void {
  let work: Work | undefined;
  scope.onSweep(() => {
    const face = work && work.realEnd === undefined ? undefined : findFont('loading');
    if (!face) return;
    const { family } = face;
    const over = (): boolean => face.status !== 'loading';
    work = scope.start({ kind: 'font', label: family, url: family, untraced: true, cause: null, over });
  });
}

export function findFont(status: FontFaceLoadStatus): FontFace | undefined {
  const { fonts } = document as Partial<Document>;
  return fonts?.size ? [...fonts].find((face) => face.status === status) : undefined;
}
