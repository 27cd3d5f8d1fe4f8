// The whole process, with the waiting and without, for suites of the shapes that real ones have.
import { runnerPage } from '../../test/support/app.mjs';
import { project, startMocha } from '../../test/support/project.mjs';
import { contest, show, wallTime } from '../measure.mjs';

/** A library's own suite: a fixture, a fake server, events, and now and then a timer or a poller that is left. */
const LIBRARY = `const fixture = document.body.appendChild(document.createElement('div'));
  function enhance(button, pause) {
    button.onclick = () => {
      const request = new XMLHttpRequest();
      request.onload = () => {
        button.innerHTML = request.responseText;
        setTimeout(() => button.classList.add('settled'), 20);
        if (pause) (function poll() { if (button.isConnected) setTimeout(poll, pause); })();
      };
      request.open('GET', '/part');
      request.send();
    };
    return button;
  }
  describe('library', function () {
    beforeEach(function () { this.server = nise.fakeServer.create(); fixture.innerHTML = '<button></button>'; });
    afterEach(function () { this.server.restore(); fixture.innerHTML = ''; });
    for (let index = 0; index < 800; index++) it('swaps ' + index, function () {
      this.server.respondWith('<b>part</b>'.repeat(20));
      enhance(fixture.firstChild, index % 50 ? 0 : 100).click();
      this.server.respond();
      expect(fixture.querySelectorAll('b').length).to.equal(20);
    });
  });
  mocha.run();`;

/** Components that are never taken down, each with a debounce and a poller. */
const COMPONENTS = `function mount(place) {
    place.innerHTML = '<input><p></p>';
    const [field, status] = place.children;
    let debounce;
    const announce = () => { clearTimeout(debounce); debounce = setTimeout(() => { status.textContent = field.value; }, 1400); };
    (function poll() { if (field.value !== field.title) field.title = field.value; setTimeout(poll, 100); })();
    field.oninput = announce;
    announce();
    return field;
  }
  const scratch = document.body.appendChild(document.createElement('div'));
  beforeEach(() => { scratch.innerHTML = ''; });
  for (let index = 0; index < 90; index++) it('takes text ' + index, () => {
    const field = Object.assign(mount(scratch), { value: 'a' });
    field.dispatchEvent(new Event('input'));
    expect(scratch.textContent).to.equal('');
  });`;

const folder = project({
  'public/index.html': '<!doctype html>',
  'test/page.html': runnerPage(LIBRARY, '', '<script src="../node_modules/nise/nise.js"></script>'),
  'spec.js': COMPONENTS,
});
for (const [what, args, target] of [
  ["A library's 800 tests in a runner page", ['test/page.html'], 1.25],
  ['90 component tests that leave timers', ['spec.js', '--autowait-page-specs=spec.js', '--autowait-app=public'], 1.25],
]) {
  const time = (wait) => () => wallTime(() => startMocha(folder, [...args, `--autowait-wait=${wait}`]));
  const times = await contest({ on: time(true), off: time(false) });
  show(`${what}, beside no waiting`, times.on, times.off, target);
}
