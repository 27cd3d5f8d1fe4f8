$.getJSON('/api/archives', (archives) => {
  for (const { name, todos } of archives) {
    const items = todos.map(({ title }) => $('<li>').text(title));
    $('<section>').append($('<h2>').text(name), $('<ul>').append(items)).hide().appendTo('#archives').fadeIn(400);
  }
});
