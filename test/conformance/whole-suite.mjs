// The app and the project in which by, positions, stub functions, holds, tabs and tasks are tested.
import { text } from 'node:stream/consumers';
import { serve } from '../support/app.mjs';
import { fixture } from '../support/project.mjs';

export const NAMES = 'by, getText, network, tabs, task, user, visit';
export const COUNT = 8;
export const SUITE = {
  'package.json': '{ "type": "module" }',
  'suite.js': fixture('whole-suite/suite.js'),
  'autowait.config.js': `export default { secondLook: false,
    tasks: { sum: async (a, b) => a + b, wipe() { throw new Error('the table is locked'); } } };`,
};

export function serveApp() {
  const listeners = [];
  return serve({
    '/': fixture('whole-suite/index.html'),
    '/app.js': fixture('whole-suite/page.app.js'),
    '/ask': async (request, response) => response.end(`real ${await text(request)}`),
    '/echo': ({ url }, response) => setTimeout(() => response.end(url.split('?')[1]), 100),
    '/events': (_, response) => {
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write(':\n\n');
      listeners.push(response);
    },
    '/wave': ({ headers }, response) => {
      response.end();
      for (const listener of listeners) listener.write(`data: ${headers.cookie}\n\n`);
    },
  });
}
