import { type Emulation, MEDIA_FEATURES } from '../../core/protocol/index.js';
import { messageOf } from '../../core/text/errors.js';
import { cannotEmulate, Emulator } from '../browsers/emulation.js';
import type { Adapter, Untyped } from './adapter.js';

export function emulateInPuppeteer(page: Untyped): Adapter['emulate'] {
  const apply = async ({ timezone, offline, media }: Emulation, all: Emulation): Promise<void> => {
    if (timezone !== undefined) return page.emulateTimezone(timezone ?? undefined);
    if (offline !== undefined) return page.setOfflineMode(Boolean(offline));
    const features = Object.entries(MEDIA_FEATURES)
      .map(([key, name]) => ({ name, value: Reflect.get(all, key) }))
      .filter(({ value }) => value);
    // Each of these two would undo the other.
    if (all.media && features.length > 0) throw new Error('it takes either a media type or media features');
    return media === undefined ? page.emulateMediaFeatures(features) : page.emulateMediaType(media ?? undefined);
  };
  const emulator = new Emulator((changes, all) =>
    apply(changes, all).catch((error: unknown) => {
      throw page.isClosed() ? error : cannotEmulate('Puppeteer', changes, `The cause: ${messageOf(error)}`);
    }),
  );
  return (changes) => emulator.change(changes);
}

export function emulateInPlaywright(page: Untyped): Adapter['emulate'] {
  let devtools: Untyped;
  const emulator = new Emulator(async (changes) => {
    const { timezone, offline } = changes;
    if (offline !== undefined) return page.context().setOffline(Boolean(offline));
    if (timezone === undefined) return page.emulateMedia(changes);
    try {
      devtools ??= await page.context().newCDPSession(page);
      await devtools.send('Emulation.setTimezoneOverride', { timezoneId: timezone ?? '' });
    } catch {
      const advice =
        'That works only in Chromium, in a context with no zone of its own. Give newContext() a "timezoneId".';
      throw cannotEmulate('This page of Playwright', changes, advice);
    }
  });
  return (changes) => emulator.change(changes);
}
