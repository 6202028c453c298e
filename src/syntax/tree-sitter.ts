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

/** Python's declaration of a code page in which a character's second byte may be a backslash. */
const DOUBLE_BYTE_CODING =
  /^(?:.*\r?\n)?[ \t]*#.*coding[:=][ \t]*(?:(s(?:hift)?[-_]?jis|cp932)|gbk|gb18030|big5|cp936|cp950)/i;
/** In Shift JIS the bytes from A1 to DF stand alone. */
const SHIFT_JIS_PAIR = /[\x81-\x9f\xe0-\xfc][\x40-\xfc]/g;
const CHINESE_PAIR = /[\x81-\xfe][\x40-\xfe]/g;

/** Swaps what the language allows and its grammar would stumble on. Every offset is kept. */
function readableBy(grammar: Grammar, given: string): string {
  const text = given.replace(/\r(?!\n)/g, '\n');
  if (grammar === 'php') return text.replace(/<\?xml\b/g, '<_xml');
  const coding = DOUBLE_BYTE_CODING.exec(text);
  if (!coding) return text;
  return text.replace(coding[1] ? SHIFT_JIS_PAIR : CHINESE_PAIR, (pair) => pair.replace('\\', '_'));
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
  const tree = parser.parse(readableBy(grammar, text));
  if (!tree) throw new Error(`the ${grammar} parser gave no tree`);
  try {
    return read(tree.rootNode);
  } finally {
    tree.delete();
  }
}
