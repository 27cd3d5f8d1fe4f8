$(() => {
  let searchTimer, toastTimer, doomed;

  function send(method, url, body) {
    $('#spinner').stop(true, true).show();
    const request = $.ajax({ method, url, contentType: 'application/json', data: JSON.stringify(body) });
    return request.fail(() => toast('Could not save')).always(() => $('#spinner').fadeOut(400));
  }

  function toast(text) {
    $('#toast').text(text).addClass('shown');
    clearTimeout(toastTimer);
    toastTimer = setTimeout(() => $('#toast').removeClass('shown'), 4000);
  }

  function count() {
    if (!$('#todos li').length) $('#todos').remove();
    $('#empty').prop('hidden', $('#todos').length > 0);
    $('#count').text(`${$('#todos li:not(.done)').length} left`);
  }

  function show({ id, title, done }) {
    if (!$('#todos').length) $('<ul id="todos">').appendTo('#list');
    const box = $('<input type="checkbox">').prop('checked', done);
    const label = $('<label>').append(box, $('<span class="title">').text(title));
    const remove = $('<button class="remove link">').text('Delete');
    return $('<li>').data('id', id).toggleClass('done', done).append(label, remove).appendTo('#todos');
  }

  function slideIn(todo) {
    $('#empty').prop('hidden', true);
    show(todo).hide().slideDown(400, count);
  }

  function load() {
    $.getJSON('/api/todos', { q: $('#search').val() }, (todos) => {
      $('#todos').remove();
      todos.forEach(show);
      count();
    });
  }

  function poll() {
    $.getJSON('/api/status')
      .done(({ time, user }) => {
        $('#sync').text(`Synced at ${new Date(time).toLocaleTimeString()}`);
        if (user) $('#user').text(user);
      })
      .always(() => setTimeout(poll, 2000));
  }

  $('#newTodo').on('submit', (event) => {
    event.preventDefault();
    send('POST', '/api/todos', { title: $('#title').val() }).done((todo) => {
      $('#title').val('');
      slideIn(todo);
      toast(`Added “${todo.title}”`);
    });
  });

  $('#samples').on('click', () => send('POST', '/api/samples', {}).done((todos) => todos.forEach(slideIn)));

  $('#search').on('input', () => {
    clearTimeout(searchTimer);
    searchTimer = setTimeout(load, 400);
  });

  $('#list').on('change', ':checkbox', ({ target }) => {
    const item = $(target).closest('li');
    send('PUT', `/api/todos/${item.data('id')}`, { done: target.checked }).done(({ done }) => {
      item.toggleClass('done', done);
      count();
    });
  });

  $('#list').on('click', '.remove', ({ target }) => {
    doomed = $(target).closest('li');
    $('#doomed').text(doomed.find('.title').text());
    $('#confirm')[0].showModal();
  });

  $('#keep').on('click', () => $('#confirm')[0].close());

  $('#delete').on('click', () => {
    const item = doomed;
    $('#confirm')[0].close();
    send('DELETE', `/api/todos/${item.data('id')}`).done(() => {
      item.slideUp(400, () => {
        item.remove();
        count();
      });
    });
  });

  load();
  poll();
});
