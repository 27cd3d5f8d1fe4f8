// The todo app's back end. TODO_PORT is its port, and TODO_LATENCY the longest delay of an answer, in milliseconds.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { json, text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

const { TODO_PORT = 3000, TODO_LATENCY = 200 } = process.env;
const SAMPLES = ['Water the ferns', 'Book the ferry', 'Return the library books'];
const FILES = {
  '/': ['text/html', new URL('public/index.html', import.meta.url)],
  '/archive': ['text/html', new URL('public/archive.html', import.meta.url)],
  '/login': ['text/html', new URL('public/login.html', import.meta.url)],
  '/app.js': ['text/javascript', new URL('public/app.js', import.meta.url)],
  '/archive.js': ['text/javascript', new URL('public/archive.js', import.meta.url)],
  '/style.css': ['text/css', new URL('public/style.css', import.meta.url)],
  '/jquery.min.js': ['text/javascript', createRequire(import.meta.url).resolve('jquery/dist/jquery.min.js')],
};

// Each visitor has a list of their own, so browsers and workers do not disturb each other.
const lists = new Map();
const passwords = new Map();
let lastId = 0;

function listOf(request, response) {
  const visitor = /visitor=([\w-]+)/.exec(request.headers.cookie ?? '')?.[1] ?? randomUUID();
  if (!lists.has(visitor)) {
    lists.set(visitor, { todos: [], archives: [] });
    response.setHeader('set-cookie', `visitor=${visitor}; Path=/; HttpOnly`);
  }
  return lists.get(visitor);
}

function add(list, title) {
  list.todos.push({ id: ++lastId, title: String(title).trim() || 'Untitled', done: false });
  return list.todos.at(-1);
}

const API = {
  'GET /api/todos': ({ todos }, { query }) =>
    todos.filter(({ title }) => title.toLowerCase().includes((query.get('q') ?? '').toLowerCase())),
  'POST /api/todos': async (list, { request }) => add(list, (await json(request)).title),
  'POST /api/samples': (list) => SAMPLES.map((title) => add(list, title)),
  'PUT /api/todos/ID': async ({ todos }, { request, id }) =>
    Object.assign(
      todos.find((todo) => todo.id === id),
      { done: (await json(request)).done === true },
    ),
  'DELETE /api/todos/ID': (list, { id }) => (list.todos = list.todos.filter((todo) => todo.id !== id)),
  'GET /api/archives': ({ archives }) => archives,
  'GET /api/status': ({ user }) => ({ time: Date.now(), user }),
  'POST /api/users': async (_, { request }) => {
    const { name, password } = await json(request);
    passwords.set(name, password);
    return { name };
  },
};

async function answer(request, response) {
  const { pathname, searchParams: query } = new URL(request.url, 'http://localhost');
  const list = listOf(request, response);
  const file = request.method === 'GET' && FILES[pathname];
  if (file) return response.writeHead(200, { 'content-type': `${file[0]}; charset=utf-8` }).end(readFileSync(file[1]));

  await sleep(TODO_LATENCY * (0.25 + 0.75 * Math.random()));
  if (request.method === 'POST' && pathname === '/archive') {
    const name = new URLSearchParams(await text(request)).get('name') || 'Done';
    list.archives.push({ name, todos: list.todos.filter(({ done }) => done) });
    list.todos = list.todos.filter(({ done }) => !done);
    return response.writeHead(303, { location: '/archive' }).end();
  }
  if (request.method === 'POST' && pathname === '/login') {
    const { name, password } = Object.fromEntries(new URLSearchParams(await text(request)));
    const isKnown = password && passwords.get(name) === password;
    if (isKnown) list.user = name;
    return response.writeHead(303, { location: isKnown ? '/' : '/login' }).end();
  }
  const route = API[`${request.method} ${pathname.replace(/\d+$/, 'ID')}`];
  if (!route) return response.writeHead(404).end('Not found');
  const result = await route(list, { request, query, id: Number(/\d+$/.exec(pathname)) });
  return response
    .writeHead(200, { 'content-type': 'application/json', 'cache-control': 'no-store' })
    .end(JSON.stringify(result));
}

const server = createServer((request, response) =>
  answer(request, response).catch((error) => response.writeHead(400).end(error.message)),
);
server.listen(TODO_PORT, '127.0.0.1', () =>
  console.log(`The todo app is at http://127.0.0.1:${server.address().port}`),
);
