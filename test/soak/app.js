// Each click starts a seeded chain of short work, beside pollers and a render loop.
const out = document.getElementById('out');
const box = document.getElementById('box');

function seeded(seed) {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

const pause = (delay) => new Promise((resolve) => setTimeout(resolve, delay));
const kept = new MessageChannel();

const LINKS = {
  timer: (random) => pause(random(12)),
  request: async (random) => (await fetch(`/slow?wait=${random(8)}`)).text(),
  xhr: () =>
    new Promise((resolve) => {
      const request = new XMLHttpRequest();
      request.addEventListener('loadend', resolve);
      request.open('GET', '/slow');
      request.send();
    }),
  frame: () => new Promise(requestAnimationFrame),
  message: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.addEventListener('message', resolve, { once: true });
      port1.start();
      port2.postMessage(0);
    }),
  'kept channel': () =>
    new Promise((resolve) => {
      kept.port1.addEventListener('message', resolve, { once: true });
      kept.port1.start();
      kept.port2.postMessage(0);
    }),
  animation: (random) => box.animate({ opacity: 0.5 }, 5 + random(20)).finished,
  transition: () =>
    new Promise((resolve) => {
      const bar = box.appendChild(document.createElement('p'));
      bar.style.cssText = 'width: 1px; transition: width 20ms';
      bar.getBoundingClientRect();
      bar.addEventListener('transitionend', () => resolve(bar.remove()));
      bar.style.width = '9px';
    }),
};

document.getElementById('go').addEventListener('click', async ({ target }) => {
  const seed = Number(target.value);
  const random = seeded(Math.imul(seed, 2654435761));
  const names = Object.keys(LINKS);
  const chain = Array.from({ length: 1 + random(3) }, () => names[random(names.length)]);
  out.textContent = `waiting for ${chain}`;
  for (const name of chain) await LINKS[name](random);
  out.textContent = `ended ${seed}`;
});

const tick = (id) => {
  document.getElementById(id).textContent = performance.now();
};
(function draw() {
  tick('drawn');
  requestAnimationFrame(draw);
})();
// Chrome keeps a file handle for each body that is not read, and would run out of them.
const read = async (url) => (await fetch(url)).text();
setInterval(() => read('/slow?poll').then(() => tick('polled')), 100);
(async () => {
  for (;;) {
    await read('/slow?wait=20&again');
    tick('again');
    await pause(30);
  }
})();
