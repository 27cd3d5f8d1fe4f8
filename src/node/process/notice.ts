/** Tells the user something beside the report, which may own the standard output. */
export function notice(text: string): void {
  process.stderr.write(`autowait: ${text}\n`);
}
