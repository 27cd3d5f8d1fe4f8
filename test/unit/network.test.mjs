import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { load } from './load.mjs';

const { capabilitiesFor } = await load('node/browsers/capabilities');
const { mappedAddress } = await load('node/routing/chromium-flags');
const { proxyFor } = await load('node/routing/proxy-settings');
const { systemProxy } = await load('node/routing/system-proxy');

const route = { app: new URL('http://shop.test:3000'), host: new URL('http://127.0.0.1:9') };
const launch = (name, capabilities) => capabilitiesFor({ name, route, settings: { viewport: {}, capabilities } });
const withFlags = (...args) => ({ 'goog:chromeOptions': { args } });

function flag(name, ...args) {
  const found = launch('chrome', withFlags(...args))['goog:chromeOptions'].args.filter((arg) =>
    arg.includes(`${name}=`),
  );
  assert.equal(found.length, 1);
  return found[0].slice(name.length + 3);
}

test("Chrome's lists hold both our values and the user's", () => {
  const features = flag('disable-features', 'disable-features=Theirs', '--enable-features=Translate').split(',');
  assert.deepEqual(
    ['Theirs', 'MacAppCodeSignClone', 'Translate'].map((name) => features.includes(name)),
    [true, true, false],
  );
  assert.equal(
    flag('proxy-bypass-list', '--proxy-server=proxy:1', '--proxy-bypass-list=a.test'),
    'a.test;shop.test:3000',
  );
  assert.equal(
    flag('host-resolver-rules', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE shop.test'),
    'MAP shop.test:3000 127.0.0.1:9,MAP 127.0.0.1:9 127.0.0.1:9,MAP shop.test shop.test,MAP * ~NOTFOUND',
  );
});

test("Node follows the user's resolver rule for the app", () => {
  for (const [rules, expected] of [
    ['MAP *.test 127.0.0.2', ['127.0.0.2', 3000]],
    ['MAP other.test a, MAP shop.test:3000 [::1]:81', ['::1', 81]],
    ['MAP * 127.0.0.2, EXCLUDE shop.*', ['shop.test', 3000]],
    ['MAP * ~NOTFOUND', ['shop.test', 3000]],
  ])
    assert.deepEqual(mappedAddress(route.app, withFlags(`--host-resolver-rules=${rules}`)), expected, rules);
});

test("Firefox's proxy script carries out the user's preferences", () => {
  const theirs = { type: 1, http: 'plain', http_port: 1, socks: 'rest', socks_port: 2, no_proxies_on: '.inner.test' };
  const prefs = Object.fromEntries(Object.entries(theirs).map(([name, value]) => [`network.proxy.${name}`, value]));
  const url = launch('firefox', { 'moz:firefoxOptions': { prefs } })['moz:firefoxOptions'].prefs[
    'network.proxy.autoconfig_url'
  ];
  const find = runInNewContext(`${decodeURIComponent(url.replace(/^.*?,/, ''))} FindProxyForURL`);
  assert.deepEqual(
    ['ws://shop.test:3000/', 'http://shop.test/', 'https://a.test/', 'http://a.inner.test/', 'http://localhost:1/'].map(
      (each) => find(each),
    ),
    ['PROXY 127.0.0.1:9', 'PROXY plain:1', 'SOCKS5 rest:2', 'DIRECT', 'DIRECT'],
  );
});

const SYSTEMS = {
  linux: ['linux', { HTTP_PROXY: 'proxy:8080', no_proxy: 'inner.test, 172.16.0.0/12' }],
  gnome: [
    'linux',
    { XDG_CURRENT_DESKTOP: 'ubuntu:GNOME' },
    [
      " ignore-hosts ['*.inner.test', '172.16.0.0/12']",
      " mode 'manual'",
      ".http host 'proxy'",
      '.http port 8080',
      ".https host ''",
    ]
      .map((line) => `org.gnome.system.proxy${line}\n`)
      .join(''),
  ],
  macOS: [
    'darwin',
    {},
    '<dictionary> {\n  ExceptionsList : <array> {\n    0 : *.inner.test\n    1 : 172.16/12\n  }\n  HTTPEnable : 1\n  HTTPPort : 8080\n  HTTPProxy : proxy\n  HTTPSEnable : 0\n}\n',
  ],
  Windows: [
    'win32',
    {},
    '    ProxyEnable    REG_DWORD    0x1\r\n    ProxyServer    REG_SZ    http=proxy:8080\r\n    ProxyOverride    REG_SZ    *.inner.test;172.31.*\r\n',
  ],
};
for (const [name, [platform, env, output]] of Object.entries(SYSTEMS)) {
  test(`the system's proxy is read on ${name}`, () => {
    const settings = systemProxy(platform, env, () => output);
    const ways = ['a.test', '172.32.0.1', 'a.inner.test', '172.31.0.1', 'a.localhost'].map(
      (host) => proxyFor(settings, host, 80, false)?.host,
    );
    assert.deepEqual(ways, ['proxy:8080', 'proxy:8080', undefined, undefined, undefined]);
    assert.equal(proxyFor(settings, 'a.test', 443, true), undefined);
  });
}
