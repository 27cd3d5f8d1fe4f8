import assert from 'node:assert/strict';
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { html } from '../support/app.mjs';
import { assertPasses, mocha, project } from '../support/project.mjs';

test('webkit: it paints with no emulated GPU, and still has 3D transforms and WebGL', async () => {
  const folder = project({
    driver: '#!/bin/sh\nprintf %s "$WEBKIT_SKIA_ENABLE_CPU_RENDERING" > "$0.told"\nexec WebKitWebDriver "$@"',
    'public/index.html': html(
      '<div id="card" style="position: fixed; inset: 0; transform: rotateY(180deg); backface-visibility: hidden"></div>',
    ),
    'test/a.js': `import { sut } from 'autowait/page';
      it('looks through the back of a card', () => { expect(sut().document.elementFromPoint(9, 9).id).to.equal(''); });
      it('has WebGL', () => { expect(sut().document.createElement('canvas').getContext('webgl')).to.be.ok; });`,
  });
  const driver = join(folder, 'driver');
  chmodSync(driver, 0o755);
  const flags = ['--autowait-browser=webkit', '--autowait-app=public', `--autowait-driver=${driver}`];
  assertPasses(await mocha(folder, flags), 2);
  assert.equal(readFileSync(`${driver}.told`, 'utf8'), '1');
});
