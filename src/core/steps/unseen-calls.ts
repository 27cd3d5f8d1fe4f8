/** A call into the app's code, or into a library's, may change what no observer sees. The step's source tells of those. */

const TEXTS_AND_COMMENTS = /\/\/.*|\/\*[^]*?\*\/|'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|`(?:[^`\\]|\\.)*`/g;
const CALL = /([\w$]+)\s*(?:\?\.)?\(/g;
/** From the start of a statement to the end of its line, if its value is thrown away. */
const STATEMENT = /(?:^|[{};]|[\w)\]'](?=\s*\n))\s*(?:(?:await|void)\s+)?(?=([\w$]+\s*[.(][^;{}\n]*))/g;

const names = (list: string): Set<string> => new Set(list.split(/\s+/));
const KEYWORDS = 'if for while switch catch function async return typeof await of in';
/** What these do is seen as it happens. */
const WATCHED = names(
  `${KEYWORDS} S $ $$ jQuery browser page driver document console settled wait findElement getText`,
);
/** Reads of the language, the DOM, jQuery and the drivers. */
const READS =
  names(`${KEYWORDS} S $ $$ jQuery sut settled until execute evaluate executeScript locator log timeout slow skip retries
  Array Boolean Date Map Number RegExp Set String URL at concat endsWith entries every filter flat flatMap forEach from
  includes indexOf join keys map match now parse parseFloat parseInt reduce replace replaceAll round slice some split
  startsWith stringify substring test then toSorted trim values
  attr children closest contains count css data each eq first html innerText is last matches parent prop text textContent val`);
const READING_NAME =
  /^(get|has|is|find|query|read|text|count|to)[A-Z]|^(get|has|find|read|ok|require|\$+eval)$|[eE]qual$/;
const ASSERTION = /^(?:[\w$]+\.)*(?:expect|assert|should|check|verify)|\.should\b/;
/** The words that follow `expect(…)`, `should` or `assert`. */
const ASSERTION_WORDS =
  /(?:\.(?:to|should|not)|\bassert)(?:\s*\.\w+)*\s*\(|\b(?:expect|assert)\w*\s*\(|\.(?:and|that|which|with)(?:\.\w+)*\(/g;

/**
 * The first call that may have acted, if there is one: a call that is made for its effect alone, or, where the step has
 * `reachedApp` and its objects, any that is not known to read.
 */
export function findUnseenCall(source: string, reachedApp: boolean): string | undefined {
  const code = source
    .replace(TEXTS_AND_COMMENTS, (text) => (text.startsWith('/') ? '' : "''"))
    // The step's own head, and the stand-ins that bundlers make for an import.
    .replace(/^[^]*?(?:=>|\)\s*(?=\{))/, '')
    .replace(/\(0,\s*[\w$]+\.([\w$]+)\)|\b(?:import_|_)[\w$]+\.(?=\w)/g, '$1');
  const unknownIn = (part: string): string | undefined =>
    [...part.replace(ASSERTION_WORDS, '(').matchAll(CALL)]
      .map(([, name = '']) => name)
      .find((name) => !READS.has(name.replace(/\d+$/, '')) && !READING_NAME.test(name));
  if (reachedApp) return unknownIn(code);
  for (const [, statement = ''] of code.matchAll(STATEMENT)) {
    const [root = ''] = /^[\w$]*?(?=\d*\s*[.(])/.exec(statement) ?? [];
    const found = !WATCHED.has(root) && !ASSERTION.test(statement) && unknownIn(statement);
    if (found && found !== 'done' && found !== 'push') return found;
  }
  return undefined;
}
