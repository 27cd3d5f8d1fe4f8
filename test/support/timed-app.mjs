// An app whose server keeps real time: a job takes it half a second.
import { serve } from './app.mjs';

const JOB = 500;
const HTML = { 'content-type': 'text/html' };

export function serveTimed(pages) {
  const [jobs, streams] = [new Map(), new Map()];
  const result = (query) =>
    Date.now() - jobs.get(`${query.get('seed')} ${query.get('job')}`) >= JOB ? 'right' : 'not ready';
  return serve({
    '/now': (_, response) => response.end(String(Date.now())),
    '/start'(_, response, query) {
      const key = `${query.get('seed')} ${query.get('job')}`;
      jobs.set(key, jobs.get(key) ?? Date.now());
      response.end(result(query));
    },
    '/processing'(_, response, query) {
      jobs.set(`${query.get('seed')} ${query.get('job')}`, Date.now());
      response.writeHead(200, HTML).end(pages['/']);
    },
    '/done': (_, response, query) => response.writeHead(200, HTML).end(`<p id="out">${result(query)}</p>`),
    '/result': (_, response, query) => response.end(result(query)),
    '/events'(_, response, query) {
      streams.set(query.get('seed'), response.writeHead(200, { 'content-type': 'text/event-stream' }));
      response.write('data: hello\n\n');
    },
    '/push'(_, response, query) {
      setTimeout(() => streams.get(query.get('seed')).write('data: done\n\n'), JOB);
      response.end();
    },
    ...pages,
  });
}
