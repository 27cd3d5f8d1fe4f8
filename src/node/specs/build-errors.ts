import { isBuiltin } from 'node:module';
import type { Message } from 'esbuild';
import { isDependency } from './plugin.js';

/** esbuild's warnings about code that does something else once it is bundled. */
export const CHANGES_OF_MEANING = [
  'assign-to-import',
  'call-import-namespace',
  'commonjs-variable-in-esm',
  'direct-eval',
  'empty-glob',
  'import-is-undefined',
  'require-resolve-not-external',
  'unsupported-require-call',
];

/** Those in the project's own files, which the user can act on. */
export function describeWarnings(warnings: Message[]): string {
  const own = warnings.filter(
    ({ id, location }) => CHANGES_OF_MEANING.includes(id) && !isDependency(location?.file ?? ''),
  );
  return own.length > 0 ? `This code may behave otherwise in a bundle of page specs:\n${describeErrors(own)}` : '';
}

export function describeErrors(errors: Message[]): string {
  const described = errors.slice(0, 5).map((error) => {
    const { location } = error;
    const text = rephrase(error.text);
    if (!location) return text;
    const { file, line, column, lineText } = location;
    return `${file}:${line}:${column + 1}: ${text}${lineText.length < 200 ? `\n    ${lineText}\n    ${' '.repeat(column)}^` : ''}`;
  });
  return described.join('\n');
}

function rephrase(text: string): string {
  const name = /^Could not resolve "(.*)"$/.exec(text)?.[1];
  if (text.startsWith('No loader is configured')) return `${text}. Add a "loader" or a plugin to the "bundle" setting.`;
  if (!name) return text;
  if (!isBuiltin(name)) return `${text}. If your own bundler finds it, add an "alias" to the "bundle" setting.`;
  const advice = /assert/.test(name)
    ? 'Use the assert of chai.'
    : 'Move that code to a Node spec or a root hook, or reach it over HTTP.';
  return `"${name}" exists only in Node, and a page spec runs in the browser. ${advice}`;
}
