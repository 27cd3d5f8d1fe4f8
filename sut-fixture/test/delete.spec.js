import { expect } from 'chai';
import { by, network, S, user } from 'autowait/page';

describe('Deleting a todo', () => {
  before(() => S('#samples').click());
  before(() => S('.remove').first().click());

  it('asks first, in a dialog', () => {
    expect(S('#doomed').text()).to.equal('Water the ferns');
    expect(S('#confirm').css('opacity')).to.equal('1');
  });

  describe('when confirmed', () => {
    let release;

    before(async () => {
      release = await network.hold('DELETE /api/todos');
      await user.click(by.role('button', { name: 'Delete', within: '#confirm' }));
    });

    it('shows a spinner meanwhile', () => {
      expect(S('#spinner').is(':visible')).to.equal(true);
    });

    it('removes it', async () => {
      await release();
      expect(S('#todos li').length).to.equal(2);
      expect(S('#spinner').is(':visible')).to.equal(false);
    });
  });
});
