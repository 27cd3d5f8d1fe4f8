import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { CoverageMap } from 'istanbul-lib-coverage';
import type { Settings } from '../settings/types.js';
import { isCovered } from '../host/covered.js';
import { notice } from '../process/notice.js';

const emptyMap = (): CoverageMap =>
  (require('istanbul-lib-coverage') as typeof import('istanbul-lib-coverage')).createCoverageMap({});

/** The counters that one process has collected. */
export class Coverage {
  #map = emptyMap();
  #parts = 0;

  add(json: string): void {
    this.#map.merge(JSON.parse(json));
  }

  /** Leaves them in `folder`, for the main process to merge. */
  flush(folder: string): void {
    writeFileSync(join(folder, `coverage-${process.pid}-${this.#parts++}.json`), JSON.stringify(this.#map));
    this.#map = emptyMap();
  }
}

export async function writeCoverage(parts: string, settings: Settings): Promise<void> {
  const { createSourceMapStore } = require('istanbul-lib-source-maps') as typeof import('istanbul-lib-source-maps');
  const { createContext } = require('istanbul-lib-report') as typeof import('istanbul-lib-report');
  const { create } = require('istanbul-reports') as typeof import('istanbul-reports');
  const merged = emptyMap();
  for (const name of readdirSync(parts))
    if (name.startsWith('coverage-')) merged.merge(JSON.parse(readFileSync(join(parts, name), 'utf8')));
  const coverageMap = await createSourceMapStore().transformCoverage(merged);
  coverageMap.filter(isCovered(settings.coverageExclude));
  if (coverageMap.files().length === 0) {
    return notice(
      'There is no coverage, because no script of the app was counted. Inline and minified scripts, and those from other origins, are left out.',
    );
  }
  const dir = typeof settings.coverage === 'string' ? settings.coverage : join(process.cwd(), 'coverage');
  mkdirSync(dir, { recursive: true });
  const context = createContext({ dir, coverageMap });
  for (const reporter of [create('json'), create('lcovonly'), create('text', { file: 'coverage.txt', maxCols: 120 })])
    reporter.execute(context);
  notice(`Coverage is in ${relative('.', dir) || '.'}\n${readFileSync(join(dir, 'coverage.txt'), 'utf8').trimEnd()}`);
}
