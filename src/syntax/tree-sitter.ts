import { readFile } from 'node:fs/promises';
import { Language, Parser, type Node } from 'web-tree-sitter';
import { getOrCreate, once } from '../model/collections.js';
import { packageFile } from '../package-files.js';

export type Grammar = 'python' | 'php';
export type { Node as SyntaxNode };

const readWasm = (name: string): Promise<Buffer> => readFile(packageFile(`dist/wasm/${name}.wasm`));
const startRuntime = once(async () =>
  Parser.init({ wasmBinary: await readWasm('web-tree-sitter') }),
);
const parsers = new Map<Grammar, Promise<Parser>>();

async function createParser(grammar: Grammar): Promise<Parser> {
  await startRuntime();
  const language = await Language.load(await readWasm(`tree-sitter-${grammar}`));
  return new Parser().setLanguage(language);
}

/**
 * Parses, calls `read` and frees the tree, which lives outside the garbage collector's reach: no
 * node may outlive the call. Import this module with `import()`, as it is slow to load.
 */
export async function withTree<T>(
  grammar: Grammar,
  text: string,
  read: (root: Node) => T,
): Promise<T> {
  const parser = await getOrCreate(parsers, grammar, () => createParser(grammar));
  // The grammars take no lone CR for a line end. The swap keeps every offset.
  const tree = parser.parse(text.replace(/\r(?!\n)/g, '\n'));
  if (!tree) throw new Error(`the ${grammar} parser gave no tree`);
  try {
    return read(tree.rootNode);
  } finally {
    tree.delete();
  }
}
