// An issue tracker whose pages are made by its server.
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { serve } from '../../test/support/app.mjs';

const page = (title) => `<!doctype html><h1>${title}</h1><time></time>
  <button id="more">More</button><p id="menu" hidden><a id="new" href="/new">New issue</a></p>
  <input id="query"><p id="found"></p><p id="status" role="status"></p>
  <form method="post" action="/create"><input id="title" name="title"><button id="create">Create</button></form>
  <script src="/app.js"></script>`;
const html = { 'content-type': 'text/html' };

export const serveTracker = () =>
  serve({
    '/': page('Issues'),
    '/new': page('New issue'),
    '/app.js': readFileSync(new URL('app.js', import.meta.url), 'utf8'),
    '/search': (_, response, query) => response.end(`1 match for ${query.get('query')}`),
    '/issue': (_, response, query) => response.writeHead(200, html).end(page(Number(query.get('title')))),
    '/create': async (request, response) =>
      response.writeHead(303, { location: `/issue?${await text(request)}` }).end(),
  });
