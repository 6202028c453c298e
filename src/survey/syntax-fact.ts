import type { FactKind } from '../syntax/facts.js';
import type { Script } from '../syntax/javascript/parse.js';
import { isScript } from '../syntax/languages.js';
import type { SourceFile } from '../syntax/source-file.js';
import type { SyntaxNode } from '../syntax/tree-sitter.js';
import { isPython } from './source-paths.js';

interface Readers<T> {
  script(source: SourceFile, script: Script): T;
  python(root: SyntaxNode, source: SourceFile): T;
}

/** A fact that is read from the tree of a JS, TS or Python file. Null where it does not parse. */
export function syntaxFact<T>(id: string, readers: Readers<T>): FactKind<T | null> {
  return {
    id,
    appliesTo: (path) => isScript(path) || isPython(path),
    async extract(source) {
      if (source.isBinary) return null;
      if (isPython(source.path)) {
        const { withTree } = await import('../syntax/tree-sitter.js');
        return withTree('python', source.text, (root) => {
          return root.hasError ? null : readers.python(root, source);
        });
      }
      const script = await source.script();
      return 'error' in script ? null : readers.script(source, script);
    },
  };
}
