import { expect } from 'chai';
import { by, S, user } from 'autowait/page';

const titles = () =>
  S('#todos .title')
    .toArray()
    .map((title) => title.textContent);

describe('Search', () => {
  before(() => S('#samples').click());

  describe('as the user types', () => {
    before(() => user.type(by.label('Search'), 'fer'));

    it('narrows the list', () => {
      expect(titles()).to.eql(['Water the ferns', 'Book the ferry']);
    });
  });

  describe('with no match', () => {
    before(() => user.fill(by.label('Search'), 'zebra'));

    it('says so', () => {
      expect(S('#empty').is(':visible')).to.equal(true);
    });
  });

  describe('when cleared', () => {
    before(() => user.fill(by.label('Search'), ''));

    it('shows all again', () => {
      expect(titles()).to.have.length(3);
    });
  });
});
