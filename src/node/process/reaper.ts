/** A process of its own. Each line of its input lists what Mocha's process owns; when the input ends, so has Mocha. */
import { type Leftover, removeLocal } from './leftovers.js';

let input = '';
process.stdin.setEncoding('utf8');
process.stdin.on('data', (chunk: string) => {
  input = (input + chunk).split('\n').slice(-2).join('\n');
});
process.stdin.on('close', () => {
  const leftovers = JSON.parse(input.split('\n').at(-2) ?? '[]') as Leftover[];
  removeLocal(leftovers);
  for (const leftover of leftovers) {
    if (!('session' in leftover)) continue;
    const { session, authorization } = leftover;
    const request = {
      method: 'DELETE',
      headers: authorization ? { authorization } : {},
      signal: AbortSignal.timeout(10_000),
    };
    fetch(session, request as RequestInit).catch(() => {
      process.exitCode = 1;
    });
  }
});
