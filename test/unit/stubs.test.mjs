import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from './load.mjs';

const { toStub } = await load('helpers/network');
const { Network } = await load('web/probe/engine/network');
const { REQUEST_LIMITS } = await load('core/protocol/index');

test('a reply that makes no sense is refused, with its cause', () => {
  const circle = {};
  circle.circle = circle;
  for (const [match, reply, cause] of [
    ['', {}, /a part of a URL/],
    [undefined, {}, /a part of a URL/],
    ['/a', undefined, /a reply such as/],
    ['/a', [1], /a reply such as/],
    ['/a', { statsu: 200 }, /Did you mean "status"/],
    ['/a', { status: 99 }, /from 200 to 599/],
    ['/a', { status: 204, body: 'a' }, /no body with the status 204/],
    ['/a', { fail: true, status: 500 }, /either/],
    ['/a', { delay: -1 }, /a delay/],
    ['/a', { headers: { a: 'b\r\nc: d' } }, /"a" is none/],
    ['/a', { body: circle }, /can be JSON/],
    ['/a', { body: new Uint8Array(1) }, /got a Uint8Array/],
  ])
    assert.throws(() => toStub(match, reply), cause);
});

test('the latest stub that matches the method and the URL answers', () => {
  const network = new Network(() => ['/api/*/items', 'post /api', /\.json$/].map((match) => toStub(match, {})));
  const matchOf = (method, path) => network.begin(method, `http://app${path}`)[1]?.match;
  assert.deepEqual(
    [
      matchOf('GET', '/api/1/items?a'),
      matchOf('POST', '/api/1/items'),
      matchOf('POST', '/api.json'),
      matchOf('GET', '/api'),
    ],
    ['/api/*/items', 'post /api', '/\\.json$/', undefined],
  );
});

test('what is kept of requests has a limit', () => {
  const network = new Network(() => []);
  for (let count = 0; count < 3 * REQUEST_LIMITS.requests; count++)
    network.update(network.begin('POST', `http://app/${count}`)[0], { body: 'a'.repeat(2 * REQUEST_LIMITS.body) });
  assert.deepEqual(
    [network.seen.length, network.takeChanged().length, network.seen.at(-1).body.length],
    [REQUEST_LIMITS.requests, REQUEST_LIMITS.requests, REQUEST_LIMITS.body],
  );
});
