import { cpSync } from 'node:fs';
import { FIXTURE, project, start } from './project.mjs';

export const FIXTURE_TESTS = 14;

/** A copy of the example project, so that runs leave nothing in the real one. */
export function fixture() {
  const folder = project();
  cpSync(FIXTURE, folder, { recursive: true });
  return folder;
}

/** Starts the example app's server, and gives the environment that points to it. */
export async function fixtureServer(env = {}) {
  const server = start(FIXTURE, ['server.mjs'], { TODO_PORT: '0', ...env });
  const [url] = await server.until(/http:\S+/);
  for (const handle of [server.child, ...server.child.stdio]) handle.unref();
  return { AUTOWAIT_APP: url };
}
