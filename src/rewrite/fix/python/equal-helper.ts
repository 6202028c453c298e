// `compare_digest` raises on None and on text that is not ASCII, so it gets a guard.
import { insert, type Access, type FileEdit } from '../repair.js';
import type { Tree, TreeNode } from '../tree.js';
import { functionAround, isAssigned, mentionsOf } from './nodes.js';

const NAME = '_safe_equal';
const COMPARE = 'compare_digest';

const isImport = ({ type }: TreeNode): boolean => /^import_(?:from_)?statement$/.test(type);
const boundBy = (imported: TreeNode): string => (imported.get('alias') ?? imported).text;

/** Whether anything but `own` gives the name a meaning in the whole module. */
function isRebound(root: TreeNode, name: string, own?: TreeNode): boolean {
  return mentionsOf(name, root).some((node) => {
    const imported = node.closest(({ parent }) => parent !== undefined && isImport(parent));
    if (functionAround(node.field === 'name' ? (node.parent ?? node) : node)) return false;
    if (imported)
      return imported !== own && imported.field === 'name' && boundBy(imported) === name;
    return node.field === 'name' || isAssigned(node);
  });
}

function existingAccess(root: TreeNode): string | undefined {
  for (const statement of root.children.filter(isImport)) {
    const from = statement.get('module_name')?.text;
    for (const imported of statement.children.filter(({ field }) => field === 'name')) {
      const name = (imported.get('name') ?? imported).text;
      const local = boundBy(imported);
      if (isRebound(root, local, imported)) continue;
      if (from === undefined && name === 'hmac') return `${local}.${COMPARE}`;
      if ((from === 'hmac' || from === 'secrets') && name === COMPARE) return local;
    }
  }
  return undefined;
}

/** In order among the imports above `place`, and so below a docstring and `__future__`. */
function addImport({ root, layout }: Tree, line: string, place: TreeNode): FileEdit {
  const imports = root.children.filter((node) => isImport(node) && node.start < place.start);
  const next = imports.find(({ text }) => text.startsWith('from') || text > line);
  const last = imports.at(-1);
  if (next) return layout.insertAbove(next, [line]);
  if (last) return insert(layout.file, layout.linesOf(last).end, line + layout.lineEnd);
  return layout.insertAbove(place, [line, '', '']);
}

function accessToCompare(tree: Tree, place: TreeNode): Access {
  const existing = existingAccess(tree.root);
  if (existing) return { code: existing, edits: [] };
  const name = isRebound(tree.root, 'hmac') ? tree.layout.freshName('hmac') : 'hmac';
  const line = name === 'hmac' ? 'import hmac' : `import hmac as ${name}`;
  return { code: `${name}.${COMPARE}`, edits: [addImport(tree, line, place)] };
}

function linesOf({ root, layout }: Tree, name: string, compare: string): string[] {
  const isTyped = root.all('function_definition').some((node) => node.get('return_type'));
  const quotes = root.all('string_start').map(({ text }) => text.at(-1));
  const quote = quotes.filter((one) => one === "'").length > quotes.length / 2 ? "'" : '"';
  // JSON can hold half of a surrogate pair, which plain UTF-8 refuses.
  const encode = `encode(errors=${quote}surrogatepass${quote})`;
  const indent = layout.indentUnit();
  return [
    `def ${name}${isTyped ? '(a: object, b: object) -> bool' : '(a, b)'}:`,
    `${indent}if isinstance(a, str) and isinstance(b, str):`,
    `${indent}${indent}a, b = a.${encode}, b.${encode}`,
    `${indent}return isinstance(a, bytes) and isinstance(b, bytes) and ${compare}(a, b)`,
  ];
}

/** Adds the function to the module, unless an earlier run has. */
export function equalHelper(tree: Tree): Access {
  const { root, layout } = tree;
  const place = root.children.find((node) => node.all('function_definition').length > 0) ?? root;
  const compare = accessToCompare(tree, place);
  const earlier = linesOf(tree, NAME, compare.code).join(layout.lineEnd);
  if (root.children.some(({ text }) => text === earlier)) return { code: NAME, edits: [] };
  const name = layout.freshName(NAME);
  const definition = layout.insertDefinition(place, linesOf(tree, name, compare.code), 2);
  return { code: name, edits: [...compare.edits, definition] };
}
