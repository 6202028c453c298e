import { field, importedNames } from '../../../survey/recon/python/nodes.js';
import type { SyntaxNode } from '../../../syntax/tree-sitter.js';
import type { Specifier } from '../mention.js';
import { attributeChains } from './path-uses.js';

export interface ImportedName extends Specifier {
  alias?: string;
}

/** Where the parts of an import statement are, so that it can be edited. */
export interface ImportLayout {
  start: number;
  end: number;
  /** What follows `from`, with any leading dots. */
  module?: Specifier;
  names: ImportedName[];
  hasComment: boolean;
}

export interface ModuleLayout {
  statements: ImportLayout[];
  /** Each imported name, with the dotted name that it stands for. */
  imported: [string, string][];
  /** Uses of imported names, such as `shop.price.gross`. */
  chains: Specifier[];
}

function spanOf({ text, startIndex, endIndex }: SyntaxNode): Specifier {
  return { text: text.replace(/[\s\\]/g, ''), start: startIndex, end: endIndex };
}

function layOutStatement(node: SyntaxNode): ImportLayout {
  const module = field(node, 'module_name');
  const parts = node.children.filter(({ type }) => type !== 'comment');
  const end = parts.at(-1)?.endIndex ?? node.endIndex;
  return {
    start: node.startIndex,
    end,
    module: module && spanOf(module),
    names: node.childrenForFieldName('name').map((item) => ({
      ...spanOf(field(item, 'name') ?? item),
      alias: field(item, 'alias')?.text,
    })),
    hasComment: node.text.slice(0, end - node.startIndex).includes('#'),
  };
}

export function layOutModule(root: SyntaxNode): ModuleLayout {
  const statements = root.descendantsOfType(['import_statement', 'import_from_statement']);
  const imported = statements.flatMap(importedNames);
  return {
    statements: statements.map(layOutStatement),
    imported,
    chains: attributeChains(root, new Set(imported.map(([name]) => name))),
  };
}
