export type Effect = 'io' | 'pure' | 'state';

export type SymbolKind = 'module' | 'function' | 'class' | 'method' | 'constant' | 'enum' | 'type';

export const MODULE_SYMBOL = '<module>';

export interface OutlineSymbol {
  qualname: string;
  kind: SymbolKind;
  line: number;
  effects: Effect[];
}

/** What the classification needs to know about one file, in any language. */
export interface Outline {
  /** The module itself, then what it exports. */
  symbols: OutlineSymbol[];
  /** What in the code makes it an entry point, such as "has a shebang". */
  entry?: string;
  /** What holds state in it, such as "class Cart has instance state". */
  state?: string;
  /** A Python module has statements, such as a bare call, that only a script would have. */
  runsOnLoad?: boolean;
  /** It only passes on what other files define. */
  isBarrel: boolean;
  isDataOnly: boolean;
  hasClass: boolean;
}
