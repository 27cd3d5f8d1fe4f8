import { once } from 'node:events';
import { createServer } from 'node:net';

// A free port, so that two runs can share a machine. The server and Mocha's workers inherit it.
// It is below those that the system hands out, which another program could be given before the server has started.
for (let port = 11_000 + (process.pid % 10_000); !process.env.TODO_PORT; port++) {
  const server = createServer().listen(port, '127.0.0.1');
  if (await once(server, 'listening').catch(() => false)) process.env.TODO_PORT = port;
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
