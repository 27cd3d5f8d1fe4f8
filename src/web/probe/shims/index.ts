import type { Scope } from '../engine/scope.js';
import { shiftClocks } from './clocks.js';
import { shiftDates } from './dates.js';
import { answerDialogs } from './dialogs.js';
import { hideFraming } from './frame.js';
import { retarget } from './top-targets.js';
import { hideOwnTraces } from './traces.js';

/** What the app is told in place of the truth. */
export const shims: Array<(scope: Scope) => void> = [
  shiftClocks,
  shiftDates,
  answerDialogs,
  hideFraming,
  retarget,
  hideOwnTraces,
];
