// A throwaway project, and the real `mocha` command in it.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const EXAMPLE = join(ROOT, 'sut-fixture');

const base = realpathSync(mkdtempSync(join(tmpdir(), 'aw-test-')));
process.on('exit', () => rmSync(base, { recursive: true, force: true }));
symlinkSync(join(ROOT, 'node_modules'), join(base, 'node_modules'));

/** The text of a file in test/fixtures. */
export const fixture = (path) => readFileSync(join(ROOT, 'test/fixtures', path), 'utf8');

export const lineOf = (path, text) =>
  fixture(path)
    .split('\n')
    .findIndex((line) => line.includes(text)) + 1;

/** Options for a run against `app`, with variables for its specs to read. What is not text goes as JSON. */
export function withEnv(app, variables) {
  const texts = Object.entries(variables).map(([name, value]) => [
    name,
    typeof value === 'string' ? value : JSON.stringify(value),
  ]);
  return { env: { ...app.env, ...Object.fromEntries(texts) } };
}

export function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function project(files = {}) {
  return write(mkdtempSync(join(base, 'my project ')), { 'package.json': '{}', ...files });
}

/** Starts a Node program. `ended` gives its exit code and output, and `until` waits for output that matches. */
export function start(cwd, args, env = {}) {
  const clean = Object.entries(process.env).filter(([name]) => !/^(AUTOWAIT_|NODE_TEST)/.test(name));
  const child = spawn(process.execPath, args, { cwd, env: { ...Object.fromEntries(clean), ...env } });
  const run = { child, output: '', stdout: '', cwd };
  child.stdout.setEncoding('utf8').on('data', (text) => (run.stdout += text));
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => (run.output += text));
  run.ended = new Promise((resolve) =>
    child.on('close', (code, signal) => resolve(Object.assign(run, { code, signal }))),
  );
  run.until = (pattern) =>
    eventually(
      () => pattern.exec(run.output) || assert.equal(run.code, undefined, run.output),
      () => run.output,
    );
  process.on('exit', () => child.kill());
  return run;
}
process.setMaxListeners(0);

/** Waits for something that another process does. */
export async function eventually(check, describe = () => String(check)) {
  for (const deadline = Date.now() + 90_000; Date.now() < deadline; await sleep(25)) {
    const result = await check();
    if (result) return result;
  }
  return assert.fail(`It never happened: ${describe()}`);
}

export function startMocha(cwd, args = [], { env, version = '' } = {}) {
  return start(cwd, [join(ROOT, `node_modules/mocha${version}/bin/mocha.js`), '--require', 'autowait', ...args], env);
}

/** Runs Mocha to its end. Unless `args` names a reporter, the JSON report is part of the result. */
export async function mocha(cwd, args = [], options = {}) {
  const file = join(mkdtempSync(join(base, 'report-')), 'report.json');
  const run = await startMocha(
    cwd,
    args.includes('-R') ? args : ['-R', 'json', '-O', `output=${file}`, ...args],
    options,
  ).ended;
  const report = existsSync(file)
    ? JSON.parse(readFileSync(file, 'utf8'))
    : { stats: {}, failures: [], passes: [], pending: [] };
  const errors = Object.fromEntries(report.failures.map(({ fullTitle, err }) => [fullTitle, err]));
  const messages = report.failures.map(({ fullTitle, err }) => `${fullTitle}: ${err.stack}`).join('\n');
  return { ...run, ...report, errors, messages, passed: report.passes.map(({ fullTitle }) => fullTitle) };
}

export function assertPasses(run, count) {
  assert.ok(count > 0, 'A run of no tests shows nothing.');
  assert.deepEqual(
    { code: run.code, passes: run.stats.passes },
    { code: 0, passes: count },
    `${run.stats.passes} passed\n${run.messages}\n${run.output}`,
  );
}

export function assertFails(run, ...patterns) {
  assert.ok(run.code > 0, `The run did not fail:\n${run.output}`);
  for (const pattern of patterns) assert.match(`${run.messages}\n${run.output}`, pattern);
}

export const configured = (settings) => ({ 'autowait.config.js': `module.exports = ${JSON.stringify(settings)};` });

/** A test for each case, with one run for them all. A case is a file's name, its text, and the failure that it must give. */
export function testEachFails(cases, titleOf, args, options) {
  const files = Object.fromEntries(Object.values(cases).map(([file, text]) => [`test/${file}`, text]));
  let running;
  for (const [name, [file, , pattern]] of Object.entries(cases))
    test(titleOf(name), async () => {
      const run = await (running ??= mocha(project(files), [...Object.keys(files), ...args], options));
      assertFails(run);
      // A file that does not load has no test, and is named in the message.
      const own = run.failures.filter((failure) => (failure.file ?? failure.err.message).includes(file));
      assert.match(own.map(({ fullTitle, err }) => `${fullTitle}: ${err.stack}`).join('\n'), pattern, run.messages);
    });
}
