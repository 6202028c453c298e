// Overrides for acorn's TypeScript plugin, each of which a profile or real code asked for. They
// rest on the plugin's internals: the tests compare their trees with those of the plain plugin.
import { tokTypes, type Node, type Parser, type TokenType } from 'acorn';

interface TypeScriptParser {
  options: { locations: boolean };
  readWord1(): string;
  finishToken(type: TokenType, value: string): void;
  startNode(): Node;
  startNodeAt(start: number, position: unknown): Node;
  raiseCommonCheck(offset: number, message: string, isRecoverable: boolean): void;
  tsParseConstModifier: (node: Node) => void;
}

interface TypeScriptParserClass {
  new (...args: unknown[]): TypeScriptParser;
  acornTypeScript: { tokTypes: Record<string, TokenType>; keywordsRegExp: RegExp };
}

/** The plugin insists on lines and columns, but only copies them. gatepost goes by offsets. */
const NOWHERE = { line: 0, column: 0 };
const NO_LOCATION = { start: NOWHERE, end: NOWHERE };

/** The plugin backtracks by throwing. A real error would count lines from the top of the file. */
const BACKTRACK = new SyntaxError('Unexpected token');

/** The plugin looks at this message, and lets the comma pass in a declaration. */
const COMMA_AFTER_REST = 'Comma is not permitted after the rest element';

export function tuned(Base: typeof Parser): typeof Parser {
  const Plugin = Base as unknown as TypeScriptParserClass;
  const { tokTypes: pluginTypes, keywordsRegExp } = Plugin.acornTypeScript;
  const wordTypes = new Map([
    ...Object.entries(pluginTypes).filter(([word]) => keywordsRegExp.test(word)),
    ...Object.values(tokTypes).flatMap((type) =>
      type.keyword ? [[type.keyword, type] as const] : [],
    ),
  ]);

  class Tuned extends Plugin {
    constructor(...args: unknown[]) {
      super(...args);
      this.options.locations = false;
    }

    /** The plugin compiles a regular expression for every word. */
    readWord(): void {
      const word = this.readWord1();
      this.finishToken(wordTypes.get(word) ?? tokTypes.name, word);
    }

    curPosition(): object {
      return NOWHERE;
    }

    override startNode(): Node {
      const node = super.startNode();
      node.loc = NO_LOCATION;
      return node;
    }

    override startNodeAt(start: number, position: unknown): Node {
      const node = super.startNodeAt(start, position);
      node.loc = NO_LOCATION;
      return node;
    }

    startNodeAtNode({ start }: Node): Node {
      return this.startNodeAt(start, NOWHERE);
    }

    override raiseCommonCheck(offset: number, message: string, isRecoverable: boolean): void {
      if (message !== COMMA_AFTER_REST) throw BACKTRACK;
      super.raiseCommonCheck(offset, message, isRecoverable);
    }

    /** The plugin rejects `<const T>` in a function type, which would send the file to Babel. */
    tsParseNoneModifiers(node: Node): void {
      this.tsParseConstModifier(node);
    }

    /** The same for `<T extends X>() =>` in TSX, which the compiler accepts. */
    reportReservedArrowTypeParam(): void {}
  }
  return Tuned as unknown as typeof Parser;
}
