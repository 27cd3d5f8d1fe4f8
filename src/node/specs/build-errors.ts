import { isBuiltin } from 'node:module';
import type { Message } from 'esbuild';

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
