import {
  calleeOf,
  chainOf,
  field,
  importedNames,
  isDocstring,
} from '../../../survey/recon/python/nodes.js';
import type { SyntaxNode } from '../../../syntax/tree-sitter.js';
import {
  DOTTED_NAME,
  mentionsInText,
  UNKNOWN,
  type Mention,
  type PathUses,
  type Specifier,
} from '../mention.js';

/** Calls whose first argument is a dotted name that starts with a module. */
const TAKES_MODULE =
  /(?:^|\.)(?:patch(?:\.(?:dict|multiple))?|(?:set|del)attr|import_module|importorskip|run_module)$/;
const IMPORTS = /(?:^|\.)(?:import_module|__import__)$/;
const LISTS_MODULES = /(?:^|\.)(?:iter_modules|walk_packages)$/;
const OWN_LOCATION = /^__(?:file|path|package)__$/;

/** The text of a string, or of a sum, a format or a `/` of strings, with its gaps marked. */
function textOf(node: SyntaxNode | undefined): string {
  if (node?.type === 'string') {
    const parts = node.namedChildren.slice(1, -1);
    const pieces = parts.map(({ type, text }) => (type === 'string_content' ? text : UNKNOWN));
    return pieces.join('').replace(/%s|\{\w*\}/g, UNKNOWN);
  }
  if (node?.type === 'call') {
    const callee = field(node, 'function');
    const name = calleeOf(node).at(-1);
    if (callee && name === 'format') return textOf(field(callee, 'object'));
    const parts = field(node, 'arguments')?.namedChildren ?? [];
    return name === 'join' || name === 'Path' ? parts.map(textOf).join('/') : UNKNOWN;
  }
  if (node?.type !== 'binary_operator') return UNKNOWN;
  const operator = field(node, 'operator')?.text;
  const left = textOf(field(node, 'left'));
  if (operator === '%') return left;
  return [left, textOf(field(node, 'right'))].join(operator === '/' ? '/' : '');
}

function noteComputedImport(name: string, offset: number, uses: PathUses): void {
  uses.anchor ??= 'has a computed import';
  const path = name.replace(/^\0?\./, '').replaceAll('.', '/');
  const isRelative = /^\0?\./.test(name);
  const starts = isRelative ? ['./'] : [`${UNKNOWN}/`, `${UNKNOWN}/src/`];
  for (const start of starts) uses.mentions.push({ kind: 'import', text: start + path, offset });
}

function noteCall(call: SyntaxNode, uses: PathUses): void {
  const name = calleeOf(call).join('.');
  const first = field(call, 'arguments')?.firstNamedChild ?? undefined;
  const text = textOf(first);
  const content = first?.type === 'string' ? first.namedChild(1) : undefined;
  const offset = call.startIndex;
  if (TAKES_MODULE.test(name) && content && DOTTED_NAME.test(text)) {
    uses.specifiers.push({ text, start: content.startIndex, end: content.endIndex });
  } else if (IMPORTS.test(name)) {
    noteComputedImport(text, offset, uses);
    if (DOTTED_NAME.test(text)) uses.mentions.push({ kind: 'module', text, offset });
  } else if (LISTS_MODULES.test(name)) {
    const owner = /\w+(?=\.__path__)/.exec(call.text)?.[0];
    noteComputedImport(owner ? `.${owner}.${UNKNOWN}` : `.${UNKNOWN}`, offset, uses);
  } else {
    uses.mentions.push({ kind: 'path', text: textOf(call), offset });
  }
}

function mentionsInString(string: SyntaxNode): Mention[] {
  const isProse = string.parent !== null && isDocstring(string.parent);
  if (isProse) return [];
  const text = textOf(string);
  const isCommand = /\bpython[\d.]*\s/.test(text);
  if (/\s/.test(text) && !isCommand && !/^[\w-]+\s*=\s*[\w.]+:\w+$/.test(text)) return [];
  const offset = string.firstChild?.endIndex ?? string.startIndex;
  const isRun = string.previousNamedSibling?.text.slice(1, -1) === '-m';
  return isRun ? [{ kind: 'module', text, offset }] : mentionsInText(text, offset);
}

/** Each longest run of names and dots that starts with a name in `roots`. */
export function attributeChains(root: SyntaxNode, roots: ReadonlySet<string>): Specifier[] {
  return root.descendantsOfType('attribute').flatMap((node) => {
    const isInner = node.parent?.type === 'attribute';
    if (isInner || !roots.has(chainOf(node)[0] ?? '')) return [];
    const text = /^[\w.]+/.exec(node.text)?.[0] ?? '';
    return [{ text, start: node.startIndex, end: node.startIndex + text.length }];
  });
}

/** `__all__ = ['price']` makes `import *` load that submodule by its name. */
function listedSubmodules(root: SyntaxNode): Mention[] {
  const imports = root.descendantsOfType('import_from_statement').flatMap(importedNames);
  const bound = new Map(imports);
  const lists = root.descendantsOfType('assignment').filter((node) => {
    return field(node, 'left')?.text === '__all__';
  });
  return lists
    .flatMap((list) => list.descendantsOfType('string_content'))
    .filter(({ text }) => !bound.has(text))
    .map(({ text, startIndex }) => ({ kind: 'path', text: `./${text}.py`, offset: startIndex }));
}

export function pythonPathUses(root: SyntaxNode, isPackage: boolean): PathUses {
  const uses: PathUses = { specifiers: [], mentions: isPackage ? listedSubmodules(root) : [] };
  for (const node of root.descendantsOfType(['call', 'string', 'binary_operator', 'identifier'])) {
    if (node.type === 'call') noteCall(node, uses);
    else if (node.type === 'string') uses.mentions.push(...mentionsInString(node));
    else if (node.type === 'identifier') {
      if (OWN_LOCATION.test(node.text)) uses.anchor ??= `uses ${node.text}`;
    } else if (field(node, 'operator')?.text === '/' && node.parent?.type !== node.type) {
      uses.mentions.push({ kind: 'path', text: textOf(node), offset: node.startIndex });
    }
  }
  return uses;
}
