import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from './load.mjs';

const { toStub } = await load('helpers/stubs');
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
    ['/a', { statusText: 'a\nb' }, /a statusText/],
    ['/a', { delay: -1 }, /a delay/],
    ['/a', { headers: { a: 'b\r\nc: d' } }, /"a" is none/],
    ['/a', { body: circle }, /can be JSON/],
    ['/a', { body: new Blob() }, /got a Blob/],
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

test('a status that has no body gets none', () => {
  for (const body of [null, '', undefined]) {
    const stub = toStub('/a', { status: 204, body });
    assert.deepEqual([stub.body, stub.headers, stub.statusText], ['', [], 'No Content']);
  }
});

test("a pattern matches a URL as it is written in the app's source", () => {
  const matches = (match, url) => new RegExp(...toStub(match, {}).url).test(new URL(url, 'http://app/a/').href);
  for (const url of [
    '/q?a=red rose',
    '/Malmö/🌱',
    "/q?a[b]='c'",
    '/a%20b/{ö}',
    './b',
    '../b',
    'HTTP://Bücher.test:80/a',
  ])
    assert.ok(matches(url, url), url);
  assert.ok(matches('/q?a[b]=c d@e', `/q?${new URLSearchParams({ 'a[b]': 'c d@e' })}`));
  assert.deepEqual([matches('/a/b', '/a%2Fb'), matches('/a.b', '/axb'), matches('/ö', '/ä')], [false, false, false]);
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
