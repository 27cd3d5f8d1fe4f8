// Specs that use each interface and each runtime feature of Mocha, and a reporter that writes down all that it hears.
export const REPORTER = `module.exports = function (runner) {
  const events = [];
  const line = (error) => error?.message.split(/\\n| \\(| of file/)[0].replaceAll("'", '"');
  for (const event of ['start', 'suite', 'suite end', 'test', 'test end', 'hook', 'hook end', 'pass', 'fail', 'pending', 'retry'])
    runner.on(event, (part, error) => events.push([event, ...(part ? [part.fullTitle(), part.type === 'test' && part.file, part.state, part.pending,
      part.timeout(), part.slow(), part.retries(), part.currentRetry?.(), JSON.stringify(part.context), line(error)] : [runner.total])]));
  runner.on('end', () => console.log('EVENTS ' + JSON.stringify(events)));
};`;

const STEPS = `const log = (...texts) => console.log('LOG ' + texts.join(' '));
  before(function () { this.shared = 1; });
  afterEach(function () { log(this.test.title, this.currentTest.state, this.currentTest.isPending(), this.currentTest.err?.name); });
  it('is at the top', function () { log(this.test.file, this.test.parent.root); });
  describe('steps', function () {
    this.slow(500);
    beforeEach('named', function () { this.own = this.shared + 1; });
    after(function () { log(this.test.parent.tests.map(({ state }) => state)); });
    it('sync', function () { log(this.own, this.slow(), this.timeout(), this.test.fullTitle(), this.test.titlePath()); });
    it('done', (done) => setTimeout(done, 5));
    it('promise', () => Promise.resolve());
    it('rejects', () => Promise.reject(new TypeError('no')));
    it('done with an error', (done) => done(new Error('given')));
    it('throws a string', () => { throw 'text'; });
    it('throws later', (done) => { setTimeout(() => { throw new Error('later'); }); });
    it('times out', function (done) { this.timeout(30); });
    it('skips', function () { this.skip(); });
    it('skips later', function (done) { setTimeout(() => this.skip()); });
    it.skip('skipped', () => {});
    it('has no body');
    it('is chained', () => {}).timeout(777).retries(1);
    let tries = 0;
    it('retries', function () { this.retries(2); log('try', this.test.currentRetry()); if (++tries < 3) throw new Error('again'); });
  });
  describe('a failing hook', () => { before(() => { throw new Error('hook'); }); after(() => log('after')); it('never runs', () => {}); });
  describe('a skipping hook', () => { before(function () { this.skip(); }); it('is pending', () => {}); describe('inner', () => { it('too', () => {}); }); });
  describe('a hook that skips one', () => { beforeEach(function () { if (this.currentTest.title === 'a') this.skip(); }); it('a', () => {}); it('b', () => {}); });
  describe.skip('a skipped suite', () => { it('is pending', () => {}); });`;

const CHANGES = `describe('added', function () {
    const suite = this;
    before(function () {
      suite.addTest(it('by it', () => {}));
      const Test = suite.tests[0].constructor;
      suite.addTest(new Test('by hand', () => { throw new Error('added'); }));
      suite.afterEach('late hook', () => console.log('LOG late hook'));
      const inner = suite.constructor.create(suite, 'late suite');
      inner.addTest(new Test('inside', function () { console.log('LOG', this.test.fullTitle()); }));
      describe('at the root', () => { it('comes last', () => {}); });
    });
    it('first', () => {});
  });
  describe('removed and reordered', function () {
    before(function () { this.test.parent.tests.reverse().pop(); });
    for (const title of ['a', 'b', 'c']) it(title, () => {});
  });
  describe('pending', function () {
    const later = [];
    it('marks', () => { for (const part of later) part.pending = true; });
    later.push(it('marked', () => {}), describe('marked', () => { it('inside', () => {}); }));
  });
  describe('titles and context', function () {
    beforeEach(function () { this.currentTest.title += ' (from a hook)'; this.currentTest.timeout(999); });
    afterEach(function () { this.currentTest.context.push({ more: [1, null] }); });
    it('renames', function () { this.test.title += '!'; this.test.parent.title += '?'; this.test.context = ['note']; });
  });
  describe('errors from hooks', function () {
    afterEach(function () {
      if (this.currentTest.title === 'a') this.test.error(new Error('after all'));
      if (this.currentTest.title === 'b') this.currentTest.emit('error', new Error('emitted'));
    });
    for (const title of ['a', 'b', 'c']) it(title, () => {});
  });
  describe('bail', function () {
    it('fails', function () { this.test.parent.bail(true); throw new Error('enough'); });
    it('never runs', () => {});
  });`;

const ONLY = `describe('outer', function () {
    before(function () { this.test.parent.addTest(it('added', () => {})); });
    it.only('chosen', () => {});
    it('left out', () => {});
  });`;

const LOG = `() => console.log('LOG hook')`;

/** Each is a spec, its file's name, and Mocha's flags. */
export const RUNS = {
  bdd: [STEPS + CHANGES, 'a.js'],
  only: [ONLY, 'a.mjs', '--retries=1', '--slow=9', '--check-leaks'],
  tdd: [
    `suite('s', () => { suiteSetup(${LOG}); teardown(${LOG}); test('a', () => {}); test.skip('b'); test('c', () => { throw new Error('c'); }); test('d', () => {}); });`,
    'a.js',
    '--ui=tdd',
    '--bail',
  ],
  qunit: [
    `suite('s'); before(${LOG}); test('a', () => {}); suite('t'); test('b', () => {}); test('x', () => {});`,
    'a.js',
    '--ui=qunit',
    '--grep=x',
    '--invert',
  ],
  exports: [
    `module.exports = { before: ${LOG}, s: { afterEach: ${LOG}, a() {}, t: { async b() {} } } };`,
    'a.js',
    '--ui=exports',
    '--async-only',
  ],
};
