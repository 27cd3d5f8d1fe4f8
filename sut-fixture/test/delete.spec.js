import { expect } from 'chai';
import { S, withoutWaiting } from 'autowait/page';

describe('Deleting a todo', () => {
  before(() => S('#samples').click());
  before(() => S('.remove').first().click());

  it('asks first, in a dialog', () => {
    expect(S('#doomed').text()).to.equal('Water the ferns');
    expect(S('#confirm').css('opacity')).to.equal('1');
  });

  describe('when confirmed', () => {
    before(withoutWaiting(() => S('#delete').click()));

    it('shows a spinner meanwhile', () => {
      expect(S('#spinner').is(':visible')).to.equal(true);
    });

    it('removes it', () => {
      expect(S('#todos li').length).to.equal(2);
      expect(S('#spinner').is(':visible')).to.equal(false);
    });
  });
});
