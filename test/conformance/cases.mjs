// Each case is a page with a button. `click` starts some work, which calls end(). The next step must come after that.
// `load` runs as the page loads. Work that calls tooLong() must not be waited for.
import { fixture } from '../support/project.mjs';
import { LATE_EVENTS } from './late-events.mjs';

const quote = (text) => encodeURIComponent(text).replaceAll("'", '%27');
const slow = (type, body, wait = 200, more = '') => `/slow?wait=${wait}&type=${quote(type)}&body=${quote(body)}${more}`;
const script = (code, wait) => slow('text/javascript', code, wait);
const frame = (code, wait) => slow('text/html', `<!doctype html><body><script>${code}</script>`, wait);
const add = (tag, properties) =>
  `document.body.append(Object.assign(document.createElement('${tag}'), ${properties}));`;
const inlineWorker = (code) =>
  `new Worker(URL.createObjectURL(new Blob(['importScripts("' + location.origin + '${script(code, 100)}")'])))`;
const socket = (query = '') => `new WebSocket('ws://' + location.host + '/?${query}')`;
const PICTURE = slow('image/svg+xml', '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>');
const SAVE = `await fetch('/slow?wait=200'); end();`;
/** With the waiting off, an end that comes with the next frame might be in time. */
const SOON = '(() => setTimeout(end, 200))';
const BOX = `<div id="box" style="width: 40px; height: 40px; background: navy"></div><style>@keyframes dim { to { opacity: 0.2 } }</style>`;
const JQUERY = '<script src="/node_modules/jquery/dist/jquery.js"></script>';
const TICK = `box.textContent = Math.random();`;
const PAUSE = (milliseconds) => `await new Promise((resume) => setTimeout(resume, ${milliseconds}));`;
/** One loop for all animations, as libraries have it. `tween` changes an element for a while, and then calls back. */
const TICKER = (next) => fixture('settling/ticker.app.js') + next;
const BY_FRAMES = '(function frame() { tick(); requestAnimationFrame(frame); })();';
const LAST_WORK = `setTimeout(() => {}, 50); requestAnimationFrame(() => {}); fetch('/slow?wait=50', { keepalive: true }).catch(() => {});`;
const download = `&headers=${quote('{"content-disposition":"attachment; filename=a.txt"}')}`;
const redirect = (to) => `/slow?wait=100&status=302&headers=${quote(JSON.stringify({ location: to }))}`;

export const WORK = {
  ...LATE_EVENTS,
  xhr: { click: `const x = new XMLHttpRequest(); x.open('POST', '/slow?wait=200'); x.onloadend = end; x.send('a');` },
  'slow request': { click: `await fetch('/slow?wait=2500'); end();` },
  'requests in a loop': {
    click: `for (let page = 0; page < 5; page++) await fetch('/slow?wait=80&page=' + page); end();`,
  },
  'body in chunks': { click: `await (await fetch('/chunks?count=4')).text(); end();` },
  'cloned body': { click: `await (await fetch('/chunks?count=4')).clone().blob(); end();` },
  'piped stream': {
    click: `await (await fetch('/chunks?count=4')).body.pipeThrough(new TextDecoderStream()).pipeTo(new WritableStream()); end();`,
  },
  'long stream': {
    click: `const reader = (await fetch('/chunks?count=22')).body.getReader(); while (!(await reader.read()).done); end();`,
  },
  'retry with back-off': {
    click: `for (const delay of [100, 200, 400]) { await fetch('/slow?status=503'); ${PAUSE('delay')} } end();`,
  },
  'timer, request, timer': { click: `${PAUSE(900)} await fetch('/slow?wait=100'); ${PAUSE(900)} end();` },
  'storm of timers, of which the last are cleared': {
    click: `let left = 290; const ids = Array.from({ length: 300 }, () => setTimeout(() => --left || ${SOON}(), 50));
      for (const id of ids.slice(-10)) clearTimeout(id);`,
  },
  'storm of timers, of which one is left': {
    click: `const ids = Array.from({ length: 300 }, () => setTimeout(() => end(), 200));
      for (const id of ids.toSpliced(250, 1)) clearTimeout(id);`,
  },
  'timer with code as text': { click: `setTimeout('end()', 300);` },
  'interval used as a timer': { click: `const id = setInterval(async () => { clearInterval(id); ${SAVE} }, 700);` },
  'signal that times out': { click: `AbortSignal.timeout(300).addEventListener('abort', async () => { ${SAVE} });` },
  'SVG animation': {
    html: '<svg><rect width="9" height="9"><animate id="move" attributeName="x" to="50" dur="0.2s" repeatCount="2" begin="indefinite"/></rect></svg>',
    click: `move.addEventListener('endEvent', end); move.beginElement();`,
  },
  'animation on a shared frame loop': {
    html: BOX,
    load: TICKER(`${BY_FRAMES} tween(out, Infinity);`),
    click: `tween(box, 300, () => tween(go, 200, async () => { ${SAVE} }));`,
  },
  'animation on a shared interval': {
    html: BOX,
    load: TICKER('setInterval(tick, 30);'),
    click: `tween(box, 400, end);`,
  },
  'reply on a held request': {
    load: `(async () => { for (let wait = 0; ; wait = 1) if ((await (await fetch('/held?' + wait)).text()) === 'reply') end(); })();`,
    click: `fetch('/held', { method: 'POST' });`,
  },
  'push that comes with an answer': {
    load: `let pushed; new EventSource('/news').onmessage = () => { pushed = fetch('/slow?wait=400'); };`,
    click: `await fetch('/build'); await pushed; end();`,
  },
  'storage event from a frame': {
    html: '<iframe></iframe>',
    load: `addEventListener('storage', ({ key }) => setTimeout(end, 100, key === 'note'));`,
    click: `frames[0].localStorage.note = Math.random();`,
  },
  'change of a cookie': {
    load: `globalThis.cookieStore?.addEventListener('change', () => setTimeout(end, 100));`,
    click: `document.cookie = 'note=' + Math.random(); if (!globalThis.cookieStore) end();`,
  },
  'installation of a service worker': {
    click: `const { installing } = await navigator.serviceWorker.register('${script('oninstall = (event) => event.waitUntil(new Promise((go) => setTimeout(go, 300)))', 0)}', { scope: '/slow-' + Math.random() });
installing.onstatechange = () => installing.state === 'activated' && end();`,
  },
  'body that a background loop reads': {
    load: `let answer; setInterval(() => { answer?.text().then(end); answer = undefined; }, 20);`,
    click: `answer = await fetch('/chunks?count=5');`,
  },
  'observer of a size that a timer changes': {
    html: BOX,
    load: `new ResizeObserver(() => box.offsetWidth > 40 && ${SOON}()).observe(box);`,
    click: `setTimeout(() => { box.style.width = '90px'; }, 50);`,
  },
  'scroll that shorter content causes': {
    html: '<div id="list" style="height: 20px; overflow: auto"><div id="rows" style="height: 200px"></div></div>',
    load: `list.scrollTop = 100; list.onscroll = () => list.scrollTop || ${SOON}();`,
    click: `rows.style.height = 0;`,
  },
  'frame that a style resizes': {
    html: '<div id="around" style="width: 99px"><iframe style="width: 100%"></iframe></div>',
    click: `frames[0].onresize = ${SOON}; around.style.width = '300px';`,
  },
  'media query of a frame that a timer resizes': {
    html: '<iframe id="inner" style="width: 99px"></iframe>',
    click: `(window.query = frames[0].matchMedia('(min-width: 200px)')).onchange = ${SOON};
      setTimeout(() => { inner.style.width = '300px'; }, 50);`,
  },
  'frame in a frame that a rule resizes': {
    html: '<style></style><iframe width="99" srcdoc="<iframe style=width:100%></iframe>"></iframe>',
    click: `frames[0][0].onresize = ${SOON}; setTimeout(() => document.styleSheets[0].insertRule('iframe { width: 300px }'), 50);`,
  },
  'frame that a transition resizes': {
    html: '<iframe id="inner" style="width: 99px; transition: width 100ms step-end"></iframe>',
    click: `${PAUSE(50)} frames[0].onresize = ${SOON}; inner.style.width = '300px';`,
  },
  'details that open': { html: '<details id="more"></details>', click: `more.ontoggle = ${SOON}; more.open = true;` },
  'message to its own window': { click: `onmessage = async () => { ${SAVE} }; postMessage(1);` },
  'text that is selected': { click: `document.onselectionchange = ${SOON}; getSelection().selectAllChildren(out);` },
  countdown: { click: `let left = 5; const id = setInterval(() => --left || (clearInterval(id), end()), 100);` },
  frames: { click: `for (let count = 0; count < 15; count++) await new Promise(requestAnimationFrame); end();` },
  'idle callback': { click: `(window.requestIdleCallback ?? setTimeout)(async () => { ${SAVE} });` },
  'scheduled task': { click: `window.scheduler ? scheduler.postTask(end, { delay: 300 }) : setTimeout(end, 300);` },
  'script element': { click: add('script', `{ src: '${script('end()')}' }`) },
  'module element': { click: add('script', `{ type: 'module', src: '${script(`import '${script('end()')}'`)}' }`) },
  'module with its code inside': { click: add('script', `{ type: 'module', text: 'setTimeout(end, 200)' }`) },
  'import of an import': { click: `await import('${script(`import '${script('export {}')}'`)}'); end();` },
  'import by a script with a nonce': {
    html: `<script nonce="n">function get() { return import('${script('export {}')}'); }</script>`,
    click: `await get(); end();`,
  },
  'style sheet': { click: add('link', `{ rel: 'stylesheet', href: '${slow('text/css', 'a{}')}', onload: end }`) },
  'image in markup': { html: BOX, click: `box.innerHTML = '<p><img onload="end()" src="${PICTURE}"></p>';` },
  'decoded image': { click: `await Object.assign(new Image(), { src: '${PICTURE}' }).decode(); end();` },
  font: { click: `await new FontFace('a', 'url("${slow('font/woff2', 'x')}")').load().catch(() => {}); end();` },
  'font of a style': {
    html: `${BOX}<style>@font-face { font-family: late; src: url("${slow('font/woff2', 'x')}") }</style>`,
    click: `box.textContent = 'a'; box.style.fontFamily = 'late'; box.offsetWidth; await document.fonts.ready; end();`,
  },
  'transition with a delay': {
    html: BOX,
    click: `box.ontransitionend = end; box.style.transition = 'width 100ms 300ms'; box.style.width = '9px';`,
  },
  'animation of a pseudo-element': {
    html: `${BOX}<style>.on::after { content: 'a'; animation: dim 300ms }</style>`,
    click: `box.onanimationend = end; box.className = 'on';`,
  },
  'transition after a pagehide that a script has sent': {
    html: BOX,
    click: `dispatchEvent(new Event('pagehide')); box.ontransitionend = end; box.style.transition = 'width 300ms'; box.style.width = '9px';`,
  },
  'one animation after another': {
    html: BOX,
    click: `for (const opacity of [0, 1, 0]) await box.animate({ opacity }, 120).finished; ${SAVE}`,
  },
  'animation in a shadow root': {
    html: BOX,
    load: `const root = box.attachShadow({ mode: 'closed' }); root.innerHTML = '<p style="transition: opacity 300ms">a</p>';`,
    click: `root.firstChild.ontransitionend = end; root.firstChild.style.opacity = 0;`,
  },
  'long queue of jQuery animations': {
    html: JQUERY + BOX,
    click: `$(box).fadeOut(700).delay(100).fadeIn(700).slideUp(700, end);`,
  },
  'jQuery animation beside an endless one': {
    html: JQUERY + BOX,
    load: `(function blink() { $(go).animate({ width: 60 + Math.random() }, 300, blink); })();`,
    click: `$(box).slideUp(500, end);`,
  },
  'image in SVG': { html: BOX, click: `box.innerHTML = '<svg><image onload="end()" href="${PICTURE}"/></svg>';` },
  'view transition': { html: BOX, click: `await document.startViewTransition(() => { ${TICK} }).finished; end();` },
  'smooth scroll into view': {
    html: `<div style="height: 3000px"></div>${BOX}<style>html { scroll-behavior: smooth }</style>`,
    click: `onscroll = () => box.getBoundingClientRect().top < innerHeight && end(); box.scrollIntoView();`,
  },
  'resize observer': {
    html: BOX,
    load: `new ResizeObserver(async () => { if (box.offsetWidth > 50) { ${SAVE} } }).observe(box);`,
    click: `box.style.width = '99px';`,
  },
  'mutation observer': {
    html: BOX,
    load: `new MutationObserver(async () => { ${SAVE} }).observe(box, { childList: true });`,
    click: TICK,
  },
  'window message': { load: `onmessage = async () => { ${SAVE} };`, click: `postMessage('go', '*');` },
  broadcast: {
    load: `new BroadcastChannel('c').onmessage = async () => { ${SAVE} };`,
    click: `new BroadcastChannel('c').postMessage(1);`,
  },
  'new worker': { click: `new Worker('${script('setTimeout(() => postMessage(1), 100)', 100)}').onmessage = end;` },
  'worker from a blob, which loads a script': { click: `${inlineWorker('postMessage(1)')}.onmessage = end;` },
  'import of an import, beside a worker from a blob': {
    click: `${inlineWorker('')}; await import('${script(`import '${script('export {}')}'`)}'); end();`,
  },
  'worker that answers through a port': {
    load: `const worker = new Worker('${script('onmessage = (e) => setTimeout(() => e.ports[0].postMessage(1), 200)', 0)}');`,
    click: `const { port1, port2 } = new MessageChannel(); port1.onmessage = end; worker.postMessage(0, [port2]);`,
  },
  'new socket': { click: `const s = ${socket()}; s.onopen = () => s.send('a'); s.onmessage = end;` },
  'answer among pushes': {
    load: `const s = ${socket('push')}; s.onmessage = ({ data }) => data === 'answer' && end();`,
    click: `s.send('a');`,
  },
  'event stream': {
    click: `const s = new EventSource('/chunks?wait=200&type=text/event-stream'); s.onmessage = () => { s.close(); end(); };`,
  },
  database: {
    click: `const r = indexedDB.open('d' + Math.random()); r.onupgradeneeded = () => r.result.createObjectStore('s'); r.onsuccess = () => { r.result.transaction('s').objectStore('s').count().onsuccess = async () => { ${SAVE} }; };`,
  },
  'cache storage': { click: `await (await caches.open('c')).add('/slow?wait=200'); end();` },
  'blob and digest': {
    click: `await crypto.subtle.digest('SHA-512', await new Blob([new Uint8Array(3e7)]).arrayBuffer()); end();`,
  },
  'canvas blob': {
    click: `Object.assign(document.createElement('canvas'), { width: 1500, height: 1500 }).toBlob(async () => { ${SAVE} });`,
  },
  'frame within a frame': {
    click: add(
      'iframe',
      `{ src: '${frame(add('iframe', `{ src: '${frame('setTimeout(parent.parent.end, 200)', 100)}' }`), 100)}' }`,
    ),
  },
  'frame from markup': { click: add('iframe', `{ srcdoc: '<script>setTimeout(parent.end, 300)<' + '/script>' }`) },
  'frame that is written to': {
    click: `const { contentDocument: d } = document.body.appendChild(document.createElement('iframe')); d.write('<script>setTimeout(parent.end, 300)<' + '/script>'); d.close();`,
  },
  'app with a Promise of its own': {
    load: `window.Promise = class extends Promise {};`,
    click: `await (await caches.open('c')).add('/slow?wait=200'); end();`,
  },
  'app with fake timers': {
    html: `<script src="/node_modules/sinon/pkg/sinon.js"></script>`,
    load: `sinon.useFakeTimers(); setTimeout(tooLong, 10);`,
    click: SAVE,
  },
};

export const LOADS = {
  link: { html: `<a id="link" href="/next?wait=200">a</a>`, click: `link.click();` },
  'link to the top': { html: `<a id="link" target="_top" href="/next?wait=200">a</a>`, click: `link.click();` },
  'submitted form': {
    html: `<form id="form" method="post" action="${redirect('/next')}"></form>`,
    click: `form.requestSubmit();`,
  },
  'replace after a timer': { click: `setTimeout(() => location.replace('/next?wait=200'), 200);` },
  'redirect by script': { click: `location.href = '${frame(`location.href = '/next?wait=100'`, 100)}';` },
  'refresh by meta tag': {
    click: `location.href = '${slow('text/html', '<meta http-equiv="refresh" content="1; url=/next">', 0)}';`,
  },
  'page that starts work as it goes': {
    html: '<input id="field">',
    load: `for (const type of ['pagehide', 'unload', 'visibilitychange', 'blur']) addEventListener(type, () => { ${LAST_WORK} }, true);`,
    click: `field.focus(); location.href = '/next?wait=200';`,
  },
  'changed mind': { click: `location.href = '/never'; location.href = '/next?wait=200';` },
  'frame that moves on': {
    html: `<iframe id="inner" src="${frame('', 0)}"></iframe>`,
    click: `inner.contentWindow.location.href = '${frame('setTimeout(parent.end, 200)')}';`,
  },
  'hash route': { load: `onhashchange = async () => { ${SAVE} };`, click: `location.hash = 'a';` },
  'history route': {
    load: `onpopstate = async () => { ${SAVE} };`,
    click: `history.pushState(0, '', '?a'); history.pushState(0, '', '?b'); history.go(-2);`,
  },
};

export const ENDLESS = {
  'fast clock': { html: BOX, load: `setInterval(() => { ${TICK} }, 20);`, click: SAVE },
  'poller with no pause': {
    html: BOX,
    load: `(async () => { for (;;) { await fetch('/slow?wait=50&t=' + Date.now()); ${TICK} } })();`,
    click: SAVE,
  },
  'poller on an interval': {
    html: BOX,
    load: `setInterval(async () => { await (await fetch('/slow?wait=400')).json(); ${TICK} }, 300);`,
    click: SAVE,
  },
  'poller that animates': {
    html: BOX,
    load: `box.style.transition = 'width 400ms'; setInterval(() => { box.style.width = Math.random() * 99 + 'px'; }, 300);`,
    click: SAVE,
  },
  'poller started by the step': {
    click: `(async () => { for (;;) { await fetch('/slow'); ${PAUSE(100)} } })(); ${SAVE}`,
  },
  'message loop': {
    load: `const { port1, port2 } = new MessageChannel(); port1.onmessage = () => setTimeout(() => port2.postMessage(0)); port2.postMessage(0);`,
    click: SAVE,
  },
  'render loop': { html: BOX, load: `(function draw() { ${TICK} requestAnimationFrame(draw); })();`, click: SAVE },
  'animation that restarts itself': {
    html: BOX,
    load: `(function pulse() { box.animate({ opacity: 0 }, 200).onfinish = pulse; })();`,
    click: SAVE,
  },
  'endless stream': {
    load: `fetch('/chunks').then(async ({ body }) => { const reader = body.getReader(); for (;;) await reader.read(); });`,
    click: SAVE,
  },
  'socket that reconnects': {
    load: `(function connect() { new WebSocket('ws://' + location.host.replace(/\\d+$/, 1)).onclose = () => setTimeout(connect, 100); })();`,
    click: SAVE,
  },
  'worker that ticks': {
    load: `new Worker('${script('setInterval(() => postMessage(1), 50)', 0)}').onmessage = () => {};`,
    click: SAVE,
  },
  'unanswered message': { load: `const s = ${socket('mute')};`, click: `s.send('a'); ${SAVE}` },
  'slow clock': {
    html: BOX,
    click: `let ticks = 0; setInterval(() => { ${TICK} if (++ticks > 2) tooLong(); }, 700); ${SAVE}`,
  },
  'signal that only guards a request': {
    click: `await fetch('/slow?wait=100', { signal: AbortSignal.timeout(9000) }); end();`,
  },
  'SVG spinner': {
    html: '<svg><rect><animate attributeName="x" to="9" dur="1s" repeatCount="indefinite"/></rect></svg>',
    click: SAVE,
  },
  'particles on a frame loop': {
    html: BOX,
    load: `(function draw() { box.append(document.createElement('i')); for (const dot of box.children) dot.title = Math.random(); if (box.children[20]) box.firstChild.remove(); requestAnimationFrame(draw); })();`,
    click: `setTimeout(tooLong, 1900); ${SAVE}`,
  },
  'long timer': { click: `setTimeout(tooLong, 9000); ${SAVE}` },
  'long animation': { html: BOX, click: `box.animate({ opacity: 0 }, 9000).onfinish = tooLong; ${SAVE}` },
};

export const CUT_SHORT = {
  'aborted xhr': {
    click: `const x = new XMLHttpRequest(); x.open('GET', '/never'); x.send(); setTimeout(() => { x.abort(); end(); }, 100);`,
  },
  'xhr that times out': {
    click: `const x = new XMLHttpRequest(); x.open('GET', '/never'); x.timeout = 200; x.ontimeout = end; x.send();`,
  },
  'cancelled body': {
    click: `const reader = (await fetch('/chunks')).body.getReader(); await reader.read(); await reader.cancel(); end();`,
  },
  'missing script': { click: add('script', `{ src: '/slow?wait=200&status=404', onerror: end }`) },
  'missing module': { click: `await import('/slow?wait=200&status=404').catch(end);` },
  'script that never runs': { html: BOX, click: `box.innerHTML = '<script src="/never"><' + '/script>'; ${SAVE}` },
  'removed image and script': {
    html: BOX,
    click: `box.innerHTML = '<img src="/never">'; box.append(Object.assign(document.createElement('script'), { src: '/never?script' })); ${PAUSE(100)} box.innerHTML = ''; end();`,
  },
  'stopped jQuery animation': {
    html: JQUERY + BOX,
    click: `$(box).fadeOut(1900, tooLong); ${PAUSE(100)} $(box).stop(); end();`,
  },
  'replaced image': {
    click: `const image = new Image(); image.src = '/never'; image.src = '${PICTURE}'; image.onload = end;`,
  },
  'removed frame': {
    click: `${add('iframe', `{ id: 'inner', src: '${frame(`fetch('/never')`, 0)}' }`)} ${PAUSE(400)} inner.remove(); end();`,
  },
  'removed frame that starts work as it goes': {
    click: `${add('iframe', `{ id: 'inner', src: '${frame(`onpagehide = () => { ${LAST_WORK} }`, 0)}' }`)} ${PAUSE(400)} inner.remove(); end();`,
  },
  'hidden in mid-transition': {
    html: BOX,
    click: `box.style.transition = 'width 1s'; box.style.width = 0; ${PAUSE(100)} box.hidden = true; end();`,
  },
  'terminated worker': {
    click: `const worker = new Worker('${script('', 0)}'); worker.postMessage(1); worker.terminate(); ${SAVE}`,
  },
  'no content': { click: `location.href = '${redirect('/slow?status=204')}'; setTimeout(end, 300);` },
  download: { click: `location.href = '${slow('text/plain', 'a', 50, download)}'; setTimeout(end, 300);` },
  'download link': {
    click: `Object.assign(document.createElement('a'), { download: 'a.txt', href: URL.createObjectURL(new Blob(['a'])) }).click(); ${SAVE}`,
  },
  'prevented link': { html: `<a id="link" href="/never" onclick="return false">a</a>`, click: `link.click(); ${SAVE}` },
  'request left behind by a navigation': { click: `fetch('/never').catch(() => {}); location.href = '/next';` },
};

export const UNCHANGED = {
  'native functions': {
    click: `end(/native code/.test(fetch) && setTimeout.name === 'setTimeout' && new XMLHttpRequest().constructor === XMLHttpRequest);`,
  },
  'own scripts only': { click: `end(document.scripts.length === 1);` },
  'own origin': { click: `end(location.host === (await (await fetch('/headers')).json()).host && isSecureContext);` },
  'no name or referrer of ours': { click: `end(!/autowait/.test(name + document.referrer));` },
  'trusted types': { headers: { 'content-security-policy': `require-trusted-types-for 'script'` }, click: SAVE },
  subclass: { click: `class Mine extends WebSocket { mine = true; } end(new Mine('ws://' + location.host).mine);` },
  'content security policy': {
    headers: { 'content-security-policy': `script-src 'unsafe-inline'; connect-src 'none'` },
    click: `await fetch('/slow').then(() => end(false), end);`,
  },
  'no violation reports': {
    load: `let reports = 0; document.addEventListener('securitypolicyviolation', () => reports++);`,
    click: `await import('${script('', 0)}'); ${PAUSE(100)} end(reports === 0);`,
  },
};

export const CASES = { ...WORK, ...LOADS, ...ENDLESS, ...CUT_SHORT, ...UNCHANGED };

const HELPERS = `const now = Date.now;
  function end(isRight) { if (out.textContent === 'waiting') Object.assign(out, { textContent: isRight === false ? 'wrong' : 'ended', title: now() }); }
  function tooLong() { out.textContent = 'waited too long'; }`;
const page = ({ html = '', load = '', click = '' }) =>
  `<!doctype html><button id="go">Go</button><p id="out">waiting</p>${html}<script>${HELPERS}\n${load}\ngo.onclick = async () => { ${click} };</script>`;

/** For one server. Runs that overlap must not answer each other's requests. */
export function casePages() {
  /** Long polling: the second GET is held until 200 ms after a POST. */
  let held;
  function hold({ method, url }, response) {
    if (method === 'POST') setTimeout(() => held?.end('reply'), 200);
    if (url.endsWith('?1')) held = response;
    else response.end();
  }

  /** A stream that speaks only while a request to /build is under way. */
  let news;
  function listen(_, response) {
    news = response.writeHead(200, { 'content-type': 'text/event-stream' });
    news.write(`:${' '.repeat(2000)}\n\n`);
  }
  function build(_, response) {
    news.write('data: built\n\n');
    setTimeout(() => response.end(), 150);
  }

  return {
    '/news': listen,
    '/build': build,
    '/held': hold,
    '/': page({}),
    '/next': page({ load: `fetch('/slow?wait=200').then(end);` }),
    ...Object.fromEntries(
      Object.entries(CASES).map(([name, given]) => [
        `/${encodeURI(name)}`,
        { body: page(given), headers: given.headers },
      ]),
    ),
  };
}
