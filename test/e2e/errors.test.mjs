// An error reaches the user, with the place that it came from.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runnerPage, serve, SLOW_PAGE } from '../support/app.mjs';
import { assertFails, fixture, lineOf, mocha, project, startMocha, write } from '../support/project.mjs';

const app = await serve({ '/': SLOW_PAGE });

test("an error in a session's set-up points at its own line, in both kinds of spec", async () => {
  const name = 'faults/session-fails.mjs';
  const inPage = fixture(name).replace("'node:assert/strict'", "'./chai.mjs'").replace("'autowait'", "'autowait/page'");
  const folder = project({
    'node.mjs': fixture(name),
    'page.mjs': inPage,
    'chai.mjs': `export { assert as default } from 'chai';`,
  });
  const run = await mocha(folder, ['node.mjs', 'page.mjs'], app);
  const [asserting, calling] = [lineOf(name, 'in the set-up'), lineOf(name, 'user.fill')];
  assert.deepEqual(
    run.failures.map(({ err }) => /\n +at .*((node|page).mjs:\d+)/.exec(err.stack)?.[1]),
    [`node.mjs:${asserting}`, `node.mjs:${calling}`, `page.mjs:${asserting}`, `page.mjs:${calling}`],
    run.messages,
  );
});

test("a reporter that throws on a runner page's event fails the run", async () => {
  const folder = project({
    'test/a.html': runnerPage(`it('passes', () => {}); it('passes too', () => {}); mocha.run();`),
    'reporter.js': fixture('faults/throwing-reporter.js'),
  });
  assertFails(await mocha(folder, ['test/a.html', '-R', './reporter.js']), /FAILED .*in the reporter\n.*breaksOnPass/);
});

test('--watch goes on when an imported folder is deleted, and runs again when it is back', async () => {
  const word = (text) => ({ 'lib/deep/word.ts': `export const word = '${text}';` });
  const folder = project({
    'test/a.js': `import { word } from '../lib/deep/word.ts'; it('logs', () => console.log(word, S('#go').length));`,
    ...word('first'),
  });
  const watching = startMocha(folder, ['--watch'], app);
  await watching.until(/first 1[^]*1 passing/);
  rmSync(join(folder, 'lib'), { recursive: true });
  await watching.until(/1 failing[^]*could not be built/);
  write(folder, word('second'));
  await watching.until(/second 1[^]*1 passing/);
  assert.doesNotMatch(watching.output, /ENOENT/);
  watching.child.kill('SIGINT');
  await watching.ended;
});
