/** The name that a ReferenceError misses, in the words of any engine. */
export function missingName(error: unknown): string | undefined {
  const { name, message } = (error ?? {}) as Partial<Error>;
  if (name !== 'ReferenceError') return undefined;
  const [, ofMost, ofWebKit] = /^(?:(\S+) is not defined|Can't find variable: (\S+))/.exec(String(message)) ?? [];
  return ofMost ?? ofWebKit;
}
