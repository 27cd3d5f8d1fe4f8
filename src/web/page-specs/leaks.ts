/** Mocha's `--check-leaks`, for the page's globals. Each is reported once. */
export function watchLeaks(allowed: string[]): () => Error | undefined {
  const known = [...allowed, ...Object.keys(window)];
  const isKnown = (name: string): boolean =>
    known.some((glob) => (glob.includes('*') ? name.startsWith(glob.split('*')[0] ?? '') : glob === name));
  return () => {
    const leaks = Object.keys(window).filter((name) => !/^\d/.test(name) && !known.includes(name) && !isKnown(name));
    known.push(...leaks);
    return leaks.length > 0
      ? new Error(`global leak(s) detected: ${leaks.map((name) => `'${name}'`).join(', ')}`)
      : undefined;
  };
}
