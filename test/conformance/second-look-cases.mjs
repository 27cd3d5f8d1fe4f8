import { html } from '../support/app.mjs';
import { fixture } from '../support/project.mjs';

/** Low limits, so that long work need not be long. */
export const LIMITS = [
  'timer-limit=200',
  'interval-limit=100',
  'loop-limit=200',
  'reply-limit=200',
  'animation-limit=200',
  'timeout=3000',
].map((flag) => `--autowait-${flag}`);

const script = (code) => `/slow?type=text/javascript&body=${encodeURIComponent(code)}`;
const frame = (code) => `data:text/html;base64,${btoa(`<script>${code}</script>`)}`;
const SILENCE = `URL.createObjectURL(new Blob([Uint8Array.from(atob('UklGRuQSAABXQVZFZm10IBAAAAABAAEAQB8AAEAfAAABAAgAZGF0YcASAAA='), (letter) => letter.charCodeAt()), new Uint8Array(4800)], { type: 'audio/wav' }))`;

/** Each ends in done(), later than the limits allow. */
export const LATE = {
  timer: { click: `setTimeout(async () => { await fetch('/slow'); done(); }, 700);` },
  job: { click: `for (let turn = 0; turn < 6; turn++) { await fetch('/slow'); await pause(120); } done();` },
  'back-off': {
    click: `for (const delay of [150, 300, 600]) { await fetch('/slow?status=503'); await pause(delay); } done();`,
  },
  interval: {
    click: `let left = 3; const id = setInterval(() => { if (--left === 0) { clearInterval(id); done(); } }, 300);`,
  },
  animation: { click: `out.animate({ marginLeft: '9px' }, 800).onfinish = done;` },
  worker: {
    load: `const worker = new Worker('${script('onmessage = () => setTimeout(() => postMessage(1), 900)')}'); worker.onmessage = done;`,
    click: `worker.postMessage(1);`,
  },
  stream: {
    click: `let words = 0; const source = new EventSource('/chunks?type=text/event-stream'); source.onmessage = () => { if (++words === 9) { source.close(); done(); } };`,
  },
};

export const UNSEEN = {
  'frame of another origin': {
    load: `const inner = document.body.appendChild(document.createElement('iframe')); inner.src = '${frame(`onmessage = () => setTimeout(() => parent.postMessage(1, '*'), 600)`)}'; onmessage = done;`,
    click: `inner.contentWindow.postMessage(1, '*');`,
  },
  'poller of the page': {
    load: `let readyAt = Infinity; setInterval(async () => { await fetch('/slow'); if (Date.now() > readyAt) done(); }, 300);`,
    click: `readyAt = Date.now() + 600;`,
  },
  'late page': { click: `setTimeout(() => { location.href = '/done'; }, 700);` },
};

const CLOCK = `setInterval(() => { go.title = Date.now(); }, 150);`;
const POLLER = `setInterval(async () => { await fetch('/slow'); document.title = Date.now(); }, 350);`;
/** Each gets to where its test would pass, in a way that must not count. */
export const FALSE = {
  'message that is removed': {
    load: CLOCK + POLLER,
    click: `out.innerHTML = 'done<b>error</b>'; setTimeout(() => out.lastChild.remove(), 800);`,
  },
  'message that fades': {
    load: POLLER,
    click: `out.innerHTML = 'done<b style="transition: opacity 100ms">error</b>'; const b = out.lastChild; b.ontransitionend = () => b.remove(); setTimeout(() => { b.className = 'leaving'; b.style.opacity = 0; }, 800);`,
  },
  'message that goes after many promises': {
    click: `out.innerHTML = 'done<b>error</b>'; await pause(800); for (let turn = 0; turn < 200; turn++) await turn; out.lastChild.remove();`,
  },
  'carousel that the click starts anew': {
    click: `(function next(slide) { out.textContent = slide === 1 ? 'done' : slide; setTimeout(next, 550, slide + 1); })(0);`,
  },
  'message with a progress bar': {
    click: `out.innerHTML = 'done<b>error</b>'; out.lastChild.animate({ width: 0 }, 800).onfinish = () => out.lastChild.remove();`,
  },
  carousel: {
    load: `${POLLER} let slide = 0; setInterval(() => { out.textContent = ++slide === 6 ? 'done' : slide; }, 400);`,
  },
  'carousel of timers': {
    load: `${POLLER} (function next(slide) { out.textContent = slide === 4 ? 'done' : slide; setTimeout(next, 550, slide + 1); })(0);`,
  },
};

const page = ({ load = '', click = '' }) =>
  html(
    '<button id="go">Go</button><p id="out">idle</p><input>',
    `var state = { count: 0 };
    function done() { out.textContent = 'done'; }
    function pause(delay) { return new Promise((resume) => setTimeout(resume, delay)); }
    ${load}\ngo.onclick = async () => { ${click} };`,
  );
const pagesOf = (cases) => Object.entries(cases).map(([name, given]) => [`/${encodeURI(name)}`, page(given)]);
export const PAGES = Object.fromEntries([
  ['/', page({})],
  ['/done', html('<p id="out">done</p>')],
  ...pagesOf({
    ...LATE,
    ...UNSEEN,
    ...FALSE,
    media: {
      click: `const audio = document.body.appendChild(new Audio(${SILENCE})); audio.muted = true; audio.onended = done; audio.play();`,
    },
  }),
  ['/button', page({ click: `await pause(700); out.innerHTML = '<a onclick="done()">open</a>';` })],
]);

export const SPECS = {
  page: fixture('second-look/page.js'),
  node: fixture('second-look/node.js'),
};
