import assert from 'node:assert/strict';
import { test } from 'node:test';
import { freePort, serve, SLOW_PAGE, SLOW_SPEC } from '../support/app.mjs';
import { example, stuckRun } from '../support/example.mjs';
import { NEEDS_PROC, tracker } from '../support/processes.mjs';
import { assertFails, assertPasses, eventually, mocha, project, startMocha, write } from '../support/project.mjs';

const assertClean = (leftovers) =>
  eventually(
    () => leftovers().length === 0,
    () => leftovers().join('\n'),
  );

for (const [signal, code] of [
  ['SIGINT', 130],
  ['SIGTERM', 143],
]) {
  test(`after ${signal} the results so far are reported, and nothing is left`, NEEDS_PROC, async () => {
    const { run, leftovers } = await stuckRun([]);
    run.child.kill(signal);
    await run.ended;
    assert.deepEqual([run.code, /1 passing/.test(run.output)], [code, true], run.output);
    await assertClean(leftovers);
  });
}

test('after Ctrl-C in a parallel run nothing is left', NEEDS_PROC, async () => {
  const { run, leftovers } = await stuckRun(['--parallel', '--jobs=2']);
  run.child.kill('SIGINT');
  await run.ended;
  await assertClean(leftovers);
});

const ENDINGS = {
  '--exit': [`setInterval(() => {}, 1000); it('a', () => {});`, ['--exit']],
  'an uncaught error': [
    `describe('b', () => it('a', (done) => { setTimeout(() => { throw new Error('boom'); }); }));`,
    ['--allow-uncaught'],
  ],
};
for (const [name, [spec, args]] of Object.entries(ENDINGS)) {
  test(`after ${name} nothing is left`, NEEDS_PROC, async () => {
    const { env, leftovers } = tracker();
    const run = await startMocha(
      write(example(), { 'a.js': `it('opens', () => S('h1'));`, 'b.js': spec }),
      ['a.js', 'b.js', ...args],
      { env },
    ).ended;
    assert.match(run.output, /✔ opens/);
    await assertClean(leftovers);
  });
}

const DEATHS = {
  browser: [/chrom(e|ium) (?!.*--type=).*--user-data-dir/, /The browser chrome crashed, or was closed/],
  renderer: [/--type=renderer/, /The browser chrome crashed/],
  driver: [/chromedriver/, /The driver of chrome was killed by SIGKILL/],
};
for (const [name, [command, message]] of Object.entries(DEATHS)) {
  test(`a ${name} that dies is reported as that, and the next file runs`, NEEDS_PROC, async () => {
    const { run, processes, leftovers } = await stuckRun(['test/add.spec.js', '--grep=stays|Adds todo']);
    const victims = processes().filter((found) => command.test(found.command));
    assert.notDeepEqual(victims, []);
    for (const { pid } of victims) process.kill(pid, 'SIGKILL');
    await run.ended;
    assert.match(run.output, message);
    assert.match(run.output, /✔ Adds todo/);
    await assertClean(leftovers);
  });
}

test('a start command that stops when its input ends stays up, and ends with the run', NEEDS_PROC, async () => {
  const server = `process.stdin.on('end', () => process.exit()).resume();
    setImmediate(() => require('node:http').createServer((_, response) => response.end('up')).listen(process.env.TODO_PORT, '127.0.0.1'));`;
  const { env, leftovers } = tracker();
  const folder = write(example(), {
    'watching.js': server,
    'a.js': `it('a', () => expect(S('body').text()).to.equal('up'));`,
  });
  assertPasses(await mocha(folder, ['a.js', '--autowait-start=node watching.js'], { env }), 1);
  await assertClean(leftovers);
});

test('our servers keep off the port of an app that has not started yet', async () => {
  // The system may hand out any free port. Here it offers the app's to the first server that asks.
  const unlucky = `const { prototype } = require('node:net').Server, { listen } = prototype;
    let asked = 0;
    prototype.listen = function (port, ...rest) {
      return listen.call(this, port === 0 && asked++ === 0 ? Number(process.env.TODO_PORT) : port, ...rest);
    };`;
  const env = { TODO_PORT: await freePort() };
  const folder = write(example(), {
    'unlucky.cjs': unlucky,
    'a.js': `it('a', () => expect(S('h1').length).to.equal(1));`,
  });
  assertPasses(await mocha(folder, ['a.js', '--require=./unlucky.cjs'], { env }), 1);
  assertFails(
    await mocha(folder, ['a.js', `--autowait-listen=${env.TODO_PORT}`], { env }),
    /that is the port of the app\. Change the "listen" setting/,
  );
});

test('Chrome starts where the temporary folder has a long path', async () => {
  const TMPDIR = write(project(), { [`${'long'.repeat(20)}/file`]: '' }) + `/${'long'.repeat(20)}`;
  const { env } = await serve({ '/': SLOW_PAGE });
  assertPasses(await mocha(project({ 'test/a.js': SLOW_SPEC }), [], { env: { ...env, TMPDIR } }), 1);
});

test('an app server that dies, or resets a connection, is named', async () => {
  const server = `require('node:http').createServer((request, response) => request.url === '/' ? response.end('up') : process.exit(5)).listen(process.env.TODO_PORT, '127.0.0.1');`;
  const spec = (path) =>
    `import { sut } from 'autowait/page'; it('a', () => sut().fetch('${path}').catch(() => sut().fetch('${path}')));`;
  const died = await mocha(write(example(), { 'dying.js': server, 'a.js': spec('/die') }), [
    'a.js',
    '--autowait-start=node dying.js',
  ]);
  assertFails(
    died,
    /The app's server \(node dying\.js\) exited with code 5|The app's server at \S+ re(set|fused) the connection on GET \/die/,
  );
  const reset = await mocha(
    project({ 'test/a.js': spec('/hang-up'), 'test/b.js': SLOW_SPEC }),
    [],
    await serve({ '/': SLOW_PAGE }),
  );
  assertFails(reset, /The app's server at \S+ reset the connection on GET \/hang-up/);
  assert.deepEqual(reset.passed, ['app saves']);
});
