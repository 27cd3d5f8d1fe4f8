// What a server-rendered site commonly adds to its pages: relative times, a menu that fades in, a debounced search.
const $ = (selector) => document.querySelector(selector);

const loadedAt = Date.now();
(function redraw() {
  $('time').textContent = `${Math.round((Date.now() - loadedAt) / 1000)} seconds ago`;
  setTimeout(redraw, 1000);
})();

$('#more').addEventListener('click', () => {
  $('#menu').hidden = false;
  $('#menu').animate({ opacity: [0, 1] }, 200);
});

let debounce;
$('#query').addEventListener('input', ({ target }) => {
  clearTimeout(debounce);
  debounce = setTimeout(async () => {
    $('#found').textContent = await (await fetch(`/search?query=${target.value}`)).text();
    setTimeout(() => ($('#status').textContent = `Results for ${target.value}`), 1400);
  }, 300);
});
