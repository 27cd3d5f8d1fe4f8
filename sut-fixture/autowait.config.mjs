import { once } from 'node:events';
import { createServer } from 'node:net';

// A free port, so that two runs can share a machine. The server and Mocha's workers inherit it.
if (!process.env.TODO_PORT) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  process.env.TODO_PORT = server.address().port;
  server.close();
}

const app = `http://127.0.0.1:${process.env.TODO_PORT}`;

export default {
  app,
  start: 'node server.mjs',
  tasks: {
    async addUser(name, password) {
      await fetch(`${app}/api/users`, { method: 'POST', body: JSON.stringify({ name, password }) });
    },
  },
};
