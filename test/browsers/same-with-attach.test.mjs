import assert from 'node:assert/strict';
import { test } from 'node:test';
import { serve } from '../support/app.mjs';
import { DRIVERS } from '../support/drivers.mjs';
import { assertFails, assertPasses, fixture, mocha, project, withEnv } from '../support/project.mjs';

const source = (name) => fixture(`same-with-attach/${name}`);
const app = await serve({
  '/': source('shop.html'),
  '/next': '<title>Next</title>',
  '/framed': '<iframe src="/" width="600" height="300"></iframe>',
  '/sandboxed': { body: source('shop.html'), headers: { 'content-security-policy': 'sandbox' } },
  '/report.csv': { body: 'a,b', headers: { 'content-disposition': 'attachment' } },
});
const FLAGS = ['--timeout=20000', '--autowait-timeout=6000', 'spec.mjs'];

for (const driver of Object.keys(DRIVERS))
  test(`${driver}: a suite that passes without attach passes with it`, async () => {
    const folder = project({ 'spec.mjs': source(`${driver}.mjs`), 'start.mjs': source('start.mjs') });
    const plain = await mocha(folder, FLAGS, withEnv(app, { ATTACH: false }));
    assertPasses(plain, plain.passed.length);
    const attached = await mocha(folder, FLAGS, withEnv(app, { ATTACH: true }));
    const failed = Object.keys(attached.errors).map((title) => title.replace(/.*attached /, ''));
    assert.deepEqual(failed, ['misses the spinner'], attached.messages + attached.output);
    assert.deepEqual(
      plain.passed.filter((title) => !attached.passed.includes(title)),
      [],
    );
    assertFails(attached, /come and gone[^]*withoutWaiting/);
  });

test('a Node spec is not held up by a page without scripts', async () =>
  assertPasses(await mocha(project({ 'spec.mjs': source('node-spec.mjs') }), FLAGS, app), 1));
