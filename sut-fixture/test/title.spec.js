describe('A todo with a title', function () {
  const onSaved = sinon.spy();

  before(function () {
    S('html')
      .parent()
      .on('ajaxSuccess', (event, request, { type }) => type === 'POST' && onSaved(request.responseJSON.title));
    S('#title').val('Buy milk');
    S('#addTodo').click();
  });

  it('is saved once', function () {
    sinon.assert.calledOnceWithExactly(onSaved, 'Buy milk');
  });

  it('is in the list', function () {
    expect(S('#todos .title').text()).to.equal('Buy milk');
    expect(S('#count').text()).to.equal('1 left');
  });
});
