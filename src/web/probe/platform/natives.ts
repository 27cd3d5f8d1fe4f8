/** Saved before the app runs. Through its patched versions, as zone.js makes them, it would see what we do. */
export const addListener = EventTarget.prototype.addEventListener;
export const nativeThen = Promise.prototype.then;

export const IS_CHROMIUM = 'chrome' in globalThis;
export const IS_WEBKIT = 'webkitConvertPointFromNodeToPage' in globalThis;
