/** What a page is told about its surroundings. `null` gives back the browser's own value. */
export interface Emulation {
  colorScheme?: 'light' | 'dark' | null;
  reducedMotion?: 'reduce' | 'no-preference' | null;
  forcedColors?: 'active' | 'none' | null;
  media?: 'screen' | 'print' | null;
  /** An IANA name, such as "Asia/Tokyo". */
  timezone?: string | null;
  offline?: boolean | null;
  userAgent?: string | null;
}

/** The media feature that each option sets. */
export const MEDIA_FEATURES = {
  colorScheme: 'prefers-color-scheme',
  reducedMotion: 'prefers-reduced-motion',
  forcedColors: 'forced-colors',
} as const;
