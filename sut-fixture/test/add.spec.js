// No import and no wait: S, expect and sinon are supplied.
describe('Add todo button', function () {
  before(function () {
    S('#addTodo').click();
  });

  it('Adds todo', function () {
    expect(S('#todos').length).to.equal(1);
  });

  it('counts it once it has slid in', function () {
    expect(S('#count').text()).to.equal('1 left');
  });

  it('shows a toast, whose end is not waited for', function () {
    expect(S('#toast').text()).to.equal('Added “Untitled”');
    expect(S('#toast').css('opacity')).to.equal('1');
  });
});
