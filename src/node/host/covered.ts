import { relative } from 'node:path';

const EXCLUDED = [
  '**/{node_modules,bower_components,vendor,test,tests,spec,specs,__tests__}/**',
  '**/*.{min,spec,test}.*',
];

/** Whether a script counts as the app's own. */
export function isCovered(exclude: string[]): (file: string) => boolean {
  const picomatch = require('picomatch') as typeof import('picomatch');
  const isExcluded = picomatch([...EXCLUDED, ...exclude.flatMap((glob) => [glob, `${glob}/**`])], { dot: true });
  // A glob's stars do not match "..".
  return (file) =>
    !isExcluded(
      relative('.', file)
        .replaceAll('\\', '/')
        .replace(/^(\.\.\/)+/, ''),
    );
}
