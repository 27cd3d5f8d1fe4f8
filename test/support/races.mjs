// An app with a race of each kind, its mended twin, and the way to hunt in them.
import { join } from 'node:path';
import { serve } from './app.mjs';
import { fixture, project, ROOT, start } from './project.mjs';

export const app = await serve({
  '/': fixture('hunt/app.html'),
  '/base.js': 'window.parts = ["base"];',
  '/extra.js': 'window.parts?.push("extra");',
});
export const hunt = (folder, args = [], env = app.env) =>
  start(folder, [join(ROOT, 'dist/cli.js'), 'hunt', '--autowait-hunt-budget=900s', ...args], env).ended;
export const replaysOf = ({ stdout }) => stdout.match(/--autowait-replay=\S+/g);

export const RACES = {
  responses: [
    '',
    '3 kilos',
    /`GET \/slow\?body=kilos&wait=0` \(the page:\d+\) answers after `GET \/slow\?body=3&wait=300`/,
  ],
  scripts: ['', 'base,extra', /`GET \/base.js` answers after `GET \/extra.js\?wait=300`/],
  timer: [
    `await user.click('#draw');`,
    'lines',
    /body=lines.* answers after the end of the timer `800 ms` \(the page:\d+\)/,
  ],
  overlap: [
    `await user.click('#a'); await user.click('#b');`,
    'b',
    /body=a&.* answers after the next action, `click #b`/,
  ],
};

/** Two of the races are in Node specs. */
export function suite(query) {
  const spec = ([kind, [actions, wanted]], index) => [
    `test/${kind}.mjs`,
    `import { getText, user, visit } from '${index % 2 ? 'autowait' : 'autowait/page'}'; import { expect } from 'chai';
    it('${kind}', async () => { await visit('/?${kind}${query}'); ${actions} expect(await getText('#out')).to.equal('${wanted}'); });`,
  ];
  return project(Object.fromEntries(Object.entries(RACES).map(spec)));
}
