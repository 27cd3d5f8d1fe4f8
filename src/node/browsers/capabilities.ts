import { hostnameOf, portOf } from '../process/ports.js';
import type { BrowserName, Capabilities, Settings } from '../settings/types.js';
import { disabledFeatures, flagsOf, nameOfFlag, RESOLVER_RULES, resolverRules } from '../routing/chromium-flags.js';
import { proxyScriptUrl } from '../routing/proxy-script.js';
import { LOOPBACK, proxySettings } from '../routing/proxy-settings.js';
import { type ProxySettings, systemProxy } from '../routing/system-proxy.js';
import type { Route } from '../routing/route.js';

export interface Launch {
  name: BrowserName;
  settings: Settings;
  route: Route | undefined;
  /** For a browser on this machine: its program, and a folder for all that it writes. */
  local?: { binary: string; folder: string };
}

const CHROMIUM_FLAGS = [
  // A desktop with a mouse, also on a machine that has none.
  'blink-settings=primaryHoverType=2,availableHoverTypes=2,primaryPointerType=4,availablePointerTypes=4',
  'disable-background-networking',
  'disable-background-timer-throttling',
  'disable-backgrounding-occluded-windows',
  'disable-breakpad',
  'disable-component-update',
  'disable-crash-reporter',
  'disable-dev-shm-usage',
  'disable-extensions',
  'disable-ipc-flooding-protection',
  'disable-popup-blocking',
  'disable-quic',
  'disable-renderer-backgrounding',
  'disable-search-engine-choice-screen',
  'disable-sync',
  'no-default-browser-check',
  'no-first-run',
];
const CHROMIUM_FEATURES = [
  'AutofillServerCommunication',
  // On macOS, a Chrome that is killed would leave a copy of itself on disk.
  'MacAppCodeSignClone',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'Translate',
  // Even headless, Chrome loads parts of its own interface as pages, which takes a second of processor time.
  'InitialWebUI',
  'PreloadTopChromeWebUI',
  'WebUIOmniboxAimPopup',
  'WebUIOmniboxFullPopup',
  'WebUIOmniboxPopup',
  'WebUIReloadButton',
];

const FIREFOX_PREFERENCES = {
  'app.normandy.enabled': false,
  'browser.download.alwaysOpenPanel': false,
  'browser.region.network.url': '',
  'browser.shell.checkDefaultBrowser': false,
  'browser.startup.page': 0,
  // A tab in front of the app would stop its animation frames.
  'browser.tabs.loadDivertedInBackground': true,
  'datareporting.policy.dataSubmissionEnabled': false,
  'devtools.jsonview.enabled': false,
  'dom.disable_open_during_load': false,
  // The clipboard can be read with no prompt.
  'dom.events.testing.asyncClipboard': true,
  'dom.ipc.processPrelaunch.enabled': false,
  // WebDriver's input does not enter a frame that has a process of its own.
  'fission.webContentIsolationStrategy': 0,
  'media.gmp-manager.updateEnabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  // It would ask which program is to write the mail, in a dialog that stops WebDriver.
  'network.protocol-handler.external.mailto': false,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  // A fine pointer that can hover.
  'ui.allPointerCapabilities': 6,
  'ui.primaryPointerCapabilities': 6,
};

export function canRoute(name: BrowserName, { remote }: Settings): boolean {
  return name !== 'safari' && !(name === 'webkit' && remote);
}

export function capabilitiesFor(launch: Launch): Capabilities {
  const { name, settings } = launch;
  const common = {
    acceptInsecureCerts: name !== 'safari',
    // The probe sees the rest of a load, and can tell what holds it up. WebKit's "eager" hangs on a 204 or a frame's load.
    pageLoadStrategy: name === 'webkit' || name === 'safari' ? 'normal' : 'eager',
    unhandledPromptBehavior: 'ignore',
  };
  const own = { chrome: chromium, edge: chromium, firefox, webkit, safari: () => ({ browserName: 'safari' }) }[name](
    launch,
  );
  const merged = merge({ ...common, ...own }, settings.capabilities) as Capabilities;
  if (name === 'chrome' || name === 'edge') return joinFlags(merged, launch);
  return name === 'firefox' ? routeFirefox(merged, launch) : merged;
}

/** Sets the flags that hold both our values and the user's. */
function joinFlags(capabilities: Capabilities, { name, settings, route, local }: Launch): Capabilities {
  const key = name === 'edge' ? 'ms:edgeOptions' : 'goog:chromeOptions';
  const options = capabilities[key] as { args: unknown[] };
  const theirs = flagsOf({ [key]: settings.capabilities[key] });
  const system = local && route && !LOOPBACK.test(hostnameOf(route.app)) ? systemProxy : noProxy;
  const proxy = route && proxyFlags(route, proxySettings({ proxy: capabilities.proxy, [key]: options }, system));
  const joined = {
    'disable-features': disabledFeatures(CHROMIUM_FEATURES, theirs),
    ...(route && { [RESOLVER_RULES]: resolverRules(route, theirs) }),
    ...proxy,
  };
  const args = [
    ...options.args.filter((arg) => !Object.hasOwn(joined, nameOfFlag(arg))),
    ...Object.entries(joined).map(([flag, value]) => `--${flag}=${value}`),
  ];
  return { ...(proxy ? withoutProxy(capabilities) : capabilities), [key]: { ...options, args } };
}

/** A proxy would take the app's requests past the host. Chrome heeds a bypass list only beside a proxy of its own. */
function proxyFlags(route: Route, theirs: ProxySettings): Record<string, string> | undefined {
  if (theirs.script) return { 'proxy-pac-url': proxyScriptUrl(route, 'direct', theirs) };
  const servers = (['http', 'https'] as const).flatMap((kind) => {
    const proxy = theirs[kind];
    return proxy ? `${kind}=${proxy.protocol.replace('5h', '5')}//${proxy.host}` : [];
  });
  if (servers.length === 0) return undefined;
  const bypass = [...theirs.bypass, `${route.app.hostname}:${portOf(route.app)}`];
  return { 'proxy-server': servers.join(';'), 'proxy-bypass-list': bypass.join(';') };
}

/** Our proxy script takes the place of the user's proxy settings, and carries them out. */
function routeFirefox(capabilities: Capabilities, { route, local }: Launch): Capabilities {
  if (!route) return capabilities;
  const { proxy, 'moz:firefoxOptions': options } = capabilities;
  const theirs = proxySettings({ proxy, 'moz:firefoxOptions': options }, local ? systemProxy : noProxy);
  const prefs = {
    'network.proxy.allow_hijacking_localhost': true,
    // With the setting above, Firefox would stop counting localhost as secure.
    'network.proxy.testing_localhost_is_secure_when_hijacked': true,
    'network.proxy.type': 2,
    'network.proxy.autoconfig_url': proxyScriptUrl(route, 'proxy', theirs),
  };
  return merge(withoutProxy(capabilities), { 'moz:firefoxOptions': { prefs } }) as Capabilities;
}

function withoutProxy({ proxy: _proxy, ...others }: Capabilities): Capabilities {
  return others;
}

function noProxy(): ProxySettings {
  return { bypass: [] };
}

function chromium({ name, settings: { headed, viewport, userAgent }, local }: Launch): Capabilities {
  const flags = [
    ...CHROMIUM_FLAGS,
    `window-size=${viewport.width},${viewport.height}`,
    ...(headed ? [] : ['headless', 'disable-gpu']),
    local && process.getuid?.() === 0 && 'no-sandbox',
    userAgent && `user-agent=${userAgent}`,
  ];
  const options = {
    args: flags.filter(Boolean).map((flag) => `--${flag}`),
    prefs: {
      'profile.default_content_setting_values.clipboard': 1,
      ...(local && { 'download.default_directory': local.folder }),
    },
    ...(local && { binary: local.binary }),
  };
  return name === 'edge'
    ? { browserName: 'MicrosoftEdge', 'ms:edgeOptions': options }
    : { browserName: 'chrome', 'goog:chromeOptions': options };
}

function firefox({ settings: { headed, userAgent }, local }: Launch): Capabilities {
  const prefs = {
    ...FIREFOX_PREFERENCES,
    ...(userAgent && { 'general.useragent.override': userAgent }),
    ...(local && { 'browser.download.folderList': 2, 'browser.download.dir': local.folder }),
  };
  return {
    browserName: 'firefox',
    'moz:firefoxOptions': { args: headed ? [] : ['--headless'], prefs, ...(local && { binary: local.binary }) },
  };
}

function webkit({ settings: { userAgent }, local }: Launch): Capabilities {
  const args = [
    '--automation',
    '--javascript-can-access-clipboard=true',
    '--javascript-can-open-windows-automatically=true',
    ...(userAgent ? [`--user-agent=${userAgent}`] : []),
  ];
  return { browserName: 'MiniBrowser', 'webkitgtk:browserOptions': { args, ...(local && { binary: local.binary }) } };
}

/** The user's lists add to ours, and their other values replace ours. */
function merge(ours: unknown, theirs: unknown): unknown {
  if (Array.isArray(ours) && Array.isArray(theirs)) return [...ours, ...theirs];
  if (typeof ours !== 'object' || typeof theirs !== 'object' || !ours || !theirs) return theirs;
  const merged = Object.entries(theirs).map(([name, value]) => [name, merge(Reflect.get(ours, name), value)]);
  return { ...ours, ...Object.fromEntries(merged) };
}
