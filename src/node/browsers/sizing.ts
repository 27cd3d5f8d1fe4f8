import type { Capabilities } from '../settings/types.js';

const SIZE_FLAG = /^-{0,2}(window-size|start-maximized|start-fullscreen|kiosk|width|height)(=|$)/;

interface VendorOptions {
  args?: unknown;
  mobileEmulation?: unknown;
}

/** Whether the user's capabilities give this browser a size. They may also hold the options of other browsers. */
export function choosesSize(name: string, capabilities: Capabilities): boolean {
  const key = {
    chrome: 'goog:chromeOptions',
    edge: 'ms:edgeOptions',
    firefox: 'moz:firefoxOptions',
  }[name];
  const { args, mobileEmulation } = (capabilities[key ?? ''] ?? {}) as VendorOptions;
  return Boolean(mobileEmulation) || (Array.isArray(args) && args.some((flag) => SIZE_FLAG.test(String(flag))));
}
