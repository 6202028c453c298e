import { decodeText } from './decode.js';
import type { ParsedScript } from './javascript/parse.js';
import { languageOf, type Language } from './languages.js';
import { Lines } from './lines.js';

/** One file's content. Lines and the syntax tree are made on first use, and shared by all checks. */
export class SourceFile {
  readonly language: Language | undefined;
  readonly isBinary: boolean;
  /** Empty for a binary file. */
  readonly text: string;
  private knownLines?: Lines;
  private knownScript?: Promise<ParsedScript>;

  constructor(
    readonly path: string,
    readonly bytes: Uint8Array,
  ) {
    const decoded = decodeText(bytes);
    this.language = languageOf(path);
    this.isBinary = decoded === undefined;
    this.text = decoded?.text ?? '';
  }

  get lines(): Lines {
    return (this.knownLines ??= new Lines(this.text));
  }

  /** The tree of a JS, TS or component file. Its offsets are offsets into `text`. */
  script(): Promise<ParsedScript> {
    this.knownScript ??= import('./javascript/parse.js').then(({ parseScript }) =>
      parseScript(this.path, this.text),
    );
    return this.knownScript;
  }
}
