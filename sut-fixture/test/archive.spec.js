import { user } from 'autowait/page';

describe('A todo that is ticked', () => {
  before(() => S('#samples').click());
  before(() => user.check('#todos :checkbox:eq(1)'));

  it('fades', () => {
    expect(S('#todos li').eq(1).css('opacity')).to.equal('0.5');
    expect(S('#count').text()).to.equal('2 left');
  });

  describe('and archived', () => {
    before(() => {
      S('#archiveName').val('Travel');
      S('#archive').click();
    });

    it('is on the next page', () => {
      expect(S('h2').text()).to.equal('Travel');
      expect(S('#archives li').text()).to.equal('Book the ferry');
    });

    describe('back on the list', () => {
      before(() => S('#back')[0].click());

      it('is gone', () => {
        expect(S('#todos li').length).to.equal(2);
      });
    });
  });
});
