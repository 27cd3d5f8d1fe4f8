import { SourceMap } from 'node:module';
import { OWN_PATH } from '../../core/protocol/index.js';
import { BUNDLE } from './globals.js';

/** The folder under `OWN_PATH` of the files that the specs import for their URL. */
export const ASSETS = 'assets';

/** Page specs as one script, with the way back to their sources. */
export class Bundle {
  #parsed: SourceMap | undefined;

  constructor(
    readonly code: string,
    readonly map: string,
    /** The files that went into it. */
    readonly inputs: string[],
    /** Images, fonts and the like, by their paths under `OWN_PATH`. */
    readonly assets = new Map<string, Buffer>(),
    /** Where it will not do what its sources say. */
    readonly warnings = '',
  ) {}

  /** A bundle that only tells the page why there is none. */
  static failing(message: string): Bundle {
    return new Bundle(`${BUNDLE}.problem = ${JSON.stringify(message)};`, '{}', []);
  }

  /** Turns each position in the bundle that `text` mentions into one in a source file. */
  readonly locate = (text: string): string =>
    text.replace(
      new RegExp(`https?://[^\\s()]*${OWN_PATH}specs\\.js:(\\d+):(\\d+)`, 'g'),
      (whole, line: string, column: string) => {
        this.#parsed ??= new SourceMap(JSON.parse(this.map));
        const entry = this.#parsed.findEntry(Number(line) - 1, Number(column) - 1);
        return 'originalSource' in entry
          ? `${decodeURI(entry.originalSource)}:${entry.originalLine + 1}:${entry.originalColumn + 1}`
          : whole;
      },
    );
}
