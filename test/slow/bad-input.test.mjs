// Each of these ends the run with a message that names the cause and the next step.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { html, serve, SLOW_NODE_SPEC, SLOW_PAGE, SLOW_SPEC } from '../support/app.mjs';
import { listening } from '../support/exchanges.mjs';
import { assertFails, assertPasses, fixture, mocha, project, ROOT, start, testEachFails } from '../support/project.mjs';

const elsewhere = await serve({ '/': 'elsewhere' });
const { env, port } = await serve({
  '/': SLOW_PAGE,
  '/away': html(`<a href="${elsewhere.url}/">away</a>`),
  '/sub%20path': { status: 301, headers: { location: '/sub%20path/' }, body: '' },
  '/sub%20path/': SLOW_PAGE,
  '/sub%20path/inner': '<h1>inner</h1>',
});
// A connection's own end refuses others, and keeps a test that runs beside this one from taking the port.
const socket = connect(new URL(await listening(createServer())).port, '127.0.0.1');
await once(socket, 'connect');
const closed = { url: `http://127.0.0.1:${socket.unref().localPort}` };
const SPEC = { 'test/a.js': SLOW_SPEC };

const BAD = {
  'no app': [SPEC, [], /No app is set.*AUTOWAIT_APP=/],
  'a missing folder': [SPEC, ['--autowait-app=nowhere'], /nowhere, which is not a folder\. Create it/],
  'an app that refuses connections': [SPEC, [`--autowait-app=${closed.url}`], /refused the connection.*Start it first/],
  'the same for a Node spec': [
    { 'test/a.js': SLOW_NODE_SPEC },
    [`--autowait-app=${closed.url}`],
    /refused the connection.*Start it first/,
  ],
  'a start command that fails': [
    SPEC,
    [`--autowait-app=${closed.url}`, '--autowait-start=echo no such script && exit 3'],
    /exited with code 3[^]*no such script/,
  ],
  'a missing browser': [SPEC, ['--autowait-browser=safari'], /safari was not found\. Install it/],
  'an unknown browser': [SPEC, ['--autowait-browser=chrom'], /Did you mean "chrome"/],
  'a binary that is not there': [SPEC, ['--autowait-binary=/no/chrome'], /"binary" setting names \/no\/chrome/],
  'an endpoint that is down': [SPEC, [`--autowait-remote=${closed.url}`], /Could not reach the WebDriver endpoint/],
  'a syntax error': [
    { 'test/a.js': `it('a', () => {\n  S('p'));\n});` },
    ['--grep=other'],
    /test\/a\.js:2:9: Expected/,
  ],
  'a misspelt flag': [SPEC, ['--autowait-timout=5'], /Did you mean --autowait-timeout\?/],
  'a misspelt setting in a file': [
    { ...SPEC, 'autowait.config.json': '{ "veiwport": "1x1" }' },
    [],
    /in autowait\.config\.json\. Did you mean "viewport"/,
  ],
  'a delay that nothing ends': [SPEC, ['--delay'], /With --delay, a file in Node must call run/],
  'the browser outside a step': [
    { 'test/a.js': `require('autowait').browser.url('/');` },
    [],
    /browser\.url was used outside a hook or a test/,
  ],
};

for (const [name, [files, args, message]] of Object.entries(BAD)) {
  test(name, async () =>
    assertFails(await mocha(project(files), args, { env: name === 'no app' ? {} : env }), message),
  );
}

const BAD_SPECS = {
  'a spec that throws as it loads': [
    'throws.js',
    `describe('a', () => { S('p'); });`,
    /test\/throws\.js threw as it loaded.*inside a hook or a test/,
  ],
  'a Node-only import': [
    'imports.js',
    `import 'node:fs'; ${SLOW_SPEC}`,
    /test\/imports\.js:1:8: "node:fs" exists only in Node.*Move that code/,
  ],
  'an app that leaves its origin': [
    'leaves.js',
    `import { visit } from 'autowait/page'; before(() => visit('/away')); it('a', () => S('a')[0].click());`,
    new RegExp(`another origin \\(${elsewhere.url}/\\).*use a Node spec`),
  ],
  'a reload of the session': [
    'reloads.js',
    `it('a', () => require('autowait').browser.reloadSession());`,
    /autowait owns this session/,
  ],
  'an element that never comes': [
    'clicks.js',
    `import { user } from 'autowait/page';\nit('a', () => { user.click('#none'); });`,
    /Could not click #none: no element matches it[^]*test\/clicks\.js:2/,
  ],
  'a condition that never holds': [
    'waits.js',
    `it('a', () => wait.until(() => S('#none').length));`,
    /until \(\) => S\("#none"\)\.length\nIts last value was 0/,
  ],
};
testEachFails(BAD_SPECS, (name) => name, ['--autowait-timeout=3000'], { env });

test('a Mocha that is too old', async () => {
  const run = await start(project(SPEC), [join(ROOT, 'node_modules/mocha5/bin/_mocha'), '--require', 'autowait']).ended;
  assertFails(run, /needs Mocha 10 or later/);
});

test('a driver of the wrong version', async () => {
  const driver = `#!${process.execPath}\n${fixture('bad-input/old-driver.js')}`;
  const folder = project({ ...SPEC, driver });
  chmodSync(join(folder, 'driver'), 0o755);
  assertFails(
    await mocha(folder, ['--autowait-driver=./driver'], { env }),
    /only supports Chrome version 90\nThe driver must match/,
  );
});

test("an endpoint's refusal is shown without its credentials", async () => {
  const grid = await serve({
    '/session': (request, response) =>
      response
        .writeHead(500)
        .end(JSON.stringify({ value: { message: `No plan for s3cret, ${request.headers.authorization}` } })),
  });
  const run = await mocha(project(SPEC), [`--autowait-remote=http://me:s3cret@127.0.0.1:${grid.port}`], { env });
  assertFails(run, /refused a session for chrome: No plan for \*\*\*, Basic \*\*\*/);
  assert.doesNotMatch(run.output + run.messages, /s3cret/);
});

test("one browser's failure to start loses none of the others' results", async () => {
  const run = await mocha(project({ ...SPEC, 'test/b.js': SLOW_NODE_SPEC }), ['--autowait-browser=safari,chrome'], {
    env,
  });
  assertFails(run, /safari was not found/);
  assert.deepEqual(run.passed, ['chrome app saves', 'chrome from Node saves']);
});

test('an app with no scheme, under a sub-path with a space, just works', async () => {
  const spec = `import { visit } from 'autowait/page'; ${SLOW_SPEC}
    describe('inner', () => { before(() => visit('/inner')); it('opens', () => expect(S('h1').text()).to.equal('inner')); });`;
  assertPasses(await mocha(project({ 'test/my spec.js': spec }), [`--autowait-app=localhost:${port}/sub path`]), 2);
});

test('specs, pages and config files work as people save them', async () => {
  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
  const spec = `it('ä', () => expect(S('p').text()).to.equal('ä'));\r\n`;
  const page = `<div id="mocha"></div><script src="node_modules/mocha/mocha.js"></script><script>mocha.setup('bdd'); it('ä', () => {}); mocha.run();</script>`;
  const files = {
    'autowait.config.ts': utf16(`export default { app: 'my app' as string };`),
    'my app/index.html': Buffer.from('<meta charset="iso-8859-1"><p>ä</p>', 'latin1'),
    'a.js': `\uFEFF${spec}`,
    'b.js': Buffer.from(spec, 'latin1'),
    'c.js': utf16(spec),
    'My Page.HTM': utf16(page),
  };
  const run = await mocha(project(files), ['a.js', 'b.js', 'c.js', 'My Page.HTM']);
  assert.deepEqual(run.passed, ['ä', 'ä', 'ä', 'ä'], run.messages);
});
