import type { RunnerOptions } from '../../core/protocol/index.js';
import { type MochaOptions, optionsOf } from '../../core/steps/mocha.js';
import type { Settings } from '../settings/types.js';
import type { SpecFile } from './files.js';

/** What a runner page's own Mocha is told of the command line. */
export function runnerOptions(
  { suite }: SpecFile,
  { grep, invert, forbidOnly, forbidPending, dryRun }: MochaOptions,
  { shuffle }: Settings,
): RunnerOptions {
  const title = suite.parent?.title;
  return {
    ...optionsOf(suite),
    grep: grep && [grep.source, grep.flags],
    invert: invert === true,
    bail: suite.bail(),
    forbidOnly: forbidOnly === true,
    forbidPending: forbidPending === true,
    dryRun: dryRun === true,
    shuffle,
    prefix: title ? `${title} ` : '',
  };
}
