import { once } from 'node:events';
import { createServer } from 'node:net';

// A free port, so that two runs can share a machine. The server and Mocha's workers inherit it.
if (!process.env.TODO_PORT) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  process.env.TODO_PORT = server.address().port;
  server.close();
}

export default {
  app: `http://127.0.0.1:${process.env.TODO_PORT}`,
  start: 'node server.mjs',
};
