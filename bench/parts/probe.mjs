// The app's own speed, with the probe in its page and without.
import { build } from 'esbuild';
import { serve } from '../../test/support/app.mjs';
import { ROOT } from '../../test/support/project.mjs';
import { contest, puppeteer, show } from '../measure.mjs';

const contents = `import { createRoot } from 'react-dom/client'; import { flushSync } from 'react-dom';
  const root = createRoot(document.getElementById('app'));
  const List = ({ word }) => <ul>{Array.from({ length: 5000 }, (_, index) => <li key={index} className={word}><b>{index}</b> {word}</li>)}</ul>;
  window.list = async () => {
    for (const word of ['first', 'second']) {
      flushSync(() => root.render(<List word={word} />));
      await new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));
    }
  };
  window.storm = () => new Promise((resume) => { let left = 50000; for (let count = left; count--; ) setTimeout(() => --left || resume()); });`;
const { outputFiles } = await build({
  stdin: { contents, loader: 'jsx', resolveDir: ROOT },
  bundle: true,
  minify: true,
  jsx: 'automatic',
  write: false,
});
const page = '<div id="app"></div><script src="/app.js"></script>';
const { url } = await serve({
  '/bare': page,
  '/probed': `<script src="/node_modules/autowait/dist/autowait.js"></script><iframe src="/bare" width="800" height="600"></iframe>`,
  '/plain': '<iframe src="/bare" width="800" height="600"></iframe>',
  '/app.js': outputFiles[0].text,
});

const browser = await puppeteer();
const tab = await browser.newPage();
const time = (path, work) => async () => {
  await tab.goto(url + path);
  await tab.evaluate('new Promise((resume) => setTimeout(resume, 200))');
  return tab.evaluate(
    `(async () => { const began = performance.now(); await frames[0].${work}(); return performance.now() - began; })()`,
  );
};
for (const [what, work, target] of [
  ['A React list of 5,000 rows', 'list', 1.1],
  ['A storm of 50,000 timers', 'storm', 1.5],
]) {
  const times = await contest({ probed: time('/probed', work), plain: time('/plain', work) }, 3);
  show(`${what}, beside no probe`, times.probed, times.plain, target);
}
await browser.close();
