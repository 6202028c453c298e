import type { AnyNode, CallExpression } from 'acorn';
import { propertiesOf } from '../../../survey/recon/javascript/definitions.js';
import { chainOf, dottedName } from '../../../survey/recon/javascript/nodes.js';
import type { Script } from '../../../syntax/javascript/parse.js';
import { walk } from '../../../syntax/javascript/walk.js';
import type { SourceFile } from '../../../syntax/source-file.js';
import {
  mentionsInText,
  UNKNOWN,
  type Mention,
  type PathUses,
  type Specifier,
} from '../mention.js';
import { isOwnLocation, pathValue, type Variables } from './path-value.js';

/** Calls that take a module just as `import` does. */
const TAKES_MODULE =
  /^(?:(?:jest|vi)\.(?:(?:do)?(?:[mM]ock|[uU]nmock)|dontMock|setMock|unstable_mockModule|(?:require|import)(?:Actual|Mock)|createMockFromModule)|(?:\w+\.)?mock\.module|(?:require|import\.meta)\.resolve)$/;
const LOADS_MANY = /^(?:import\.meta\.glob\w*|require\.context)$/;
const STUBS_IMPORTS = /^proxyquire\b/;
const TAKES_TITLE = /^(?:describe|it|test|suite|context)$/;
const BUILDS_PATH = /^(?:join|resolve|URL)$/;
const IN_COMMENT = /(?:\bimport\(\s*|@import\b[^'"]{0,999}|<reference\s+path=)(['"])([^'"\n]+)\1/g;
const NAMES_NO_FOLDER = /^[./]+(?:\0|$)/;
const RELATIVE = /^\.\.?\//;

function constantString(node: AnyNode | undefined): Specifier | undefined {
  if (node?.type !== 'Literal' && node?.type !== 'TemplateLiteral') return undefined;
  const text = pathValue(node, new Map());
  return text.includes(UNKNOWN) ? undefined : { text, start: node.start + 1, end: node.end - 1 };
}

function variablesOf(program: AnyNode): Variables {
  const variables: Variables = new Map();
  walk(program, (node) => {
    if (node.type !== 'VariableDeclarator' || node.id.type !== 'Identifier' || !node.init) return;
    variables.set(node.id.name, node.init);
  });
  return variables;
}

class PathUseFinder {
  readonly uses: PathUses = { specifiers: [], mentions: [] };
  /** Nodes that an enclosing node has accounted for. */
  private readonly settled = new Set<AnyNode | undefined>();

  constructor(private readonly variables: Variables) {}

  visit(node: AnyNode): boolean {
    if (this.settled.has(node)) return false;
    if (node.type === 'ImportExpression') this.noteImport(node.source);
    else if (node.type === 'CallExpression') this.noteCall(node);
    else if (node.type === 'NewExpression') this.noteBuiltPath(node, node.callee);
    else if (node.type === 'BinaryExpression' && node.operator === '+') this.notePath(node);
    else if (node.type === 'Literal' || node.type === 'TemplateLiteral') this.noteString(node);
    else if (node.type === 'Identifier' || node.type === 'MemberExpression') this.noteName(node);
    else this.noteAugmentation(node);
    return true;
  }

  private notePath(node: AnyNode, kind: Mention['kind'] = 'path'): void {
    const text = pathValue(node, this.variables);
    this.uses.mentions.push({ kind, text, offset: node.start });
  }

  private noteBuiltPath(node: AnyNode, callee: AnyNode): void {
    if (BUILDS_PATH.test(chainOf(callee).at(-1) ?? '')) this.notePath(node);
  }

  private noteString(node: AnyNode): void {
    const text = pathValue(node, this.variables);
    // A command line names its script among other words.
    if (/\s/.test(text)) {
      const words = mentionsInText(text).map((word) => ({ ...word, offset: node.start }));
      const isRun = /\b(?:node|tsx?|ts-node|bun|deno|python3?)\s/.test(text);
      for (const word of words) if (isRun) this.uses.mentions.push(word);
    } else if (/[./]/.test(text) && /\p{L}/u.test(text)) {
      this.uses.mentions.push({ kind: 'path', text, offset: node.start + 1 });
    }
  }

  private noteName(node: AnyNode): void {
    const name = dottedName(node);
    if (isOwnLocation(name)) this.uses.anchor ??= `uses ${name}`;
  }

  private noteImport(argument: AnyNode): void {
    if (constantString(argument)) return;
    this.uses.anchor ??= 'has a computed import';
    this.notePath(argument, 'import');
  }

  private noteSpecifier(node: AnyNode): void {
    const specifier = constantString(node);
    if (specifier) this.uses.specifiers.push(specifier);
    // `vi.mock(import('./x'))` holds an ordinary import.
    else if (node.type !== 'ImportExpression') this.noteImport(node);
  }

  private noteCall(call: CallExpression): void {
    const chain = chainOf(call.callee);
    const name = chain.join('.');
    const [first, second] = call.arguments;
    if (!first) return;
    if (name === 'require') this.noteImport(first);
    else if (TAKES_MODULE.test(name)) this.noteSpecifier(first);
    else if (STUBS_IMPORTS.test(name)) this.noteStubs(first, second);
    else if (LOADS_MANY.test(name)) this.noteLoadOfMany(name, first);
    // A `require` made for this file moves with it, and its calls are rewritten.
    else if (chain.at(-1) === 'createRequire') this.settled.add(first);
    else if (TAKES_TITLE.test(chain[0] ?? '') && constantString(first)) this.settled.add(first);
    else this.noteBuiltPath(call, call.callee);
  }

  /** The keys of the stubs repeat the specifiers in the stubbed module, word for word. */
  private noteStubs(module: AnyNode, stubs: AnyNode | undefined): void {
    const folder = `${pathValue(module, this.variables)}/..`;
    for (const { name, start } of stubs ? propertiesOf(stubs) : []) {
      if (!RELATIVE.test(name)) continue;
      this.uses.mentions.push({ kind: 'path', text: `${folder}/${name}`, offset: start });
    }
  }

  private noteLoadOfMany(name: string, argument: AnyNode): void {
    this.uses.anchor ??= `uses ${name}`;
    const patterns = argument.type === 'ArrayExpression' ? argument.elements : [argument];
    for (const pattern of patterns) if (pattern) this.notePath(pattern, 'import');
  }

  /** `declare module './x' { … }` */
  private noteAugmentation(node: AnyNode): void {
    if (String(node.type) !== 'TSModuleDeclaration' || !('id' in node) || !node.id) return;
    if (constantString(node.id)) this.noteSpecifier(node.id);
  }
}

function specifiersInComments(text: string, { comments }: Script): Specifier[] {
  return comments.flatMap(({ start, end }) => {
    const comment = text.slice(start, end);
    if (!/^(?:\/\*\*|\/\/\/)/.test(comment)) return [];
    return [...comment.matchAll(IN_COMMENT)].map(({ 0: whole, 2: path = '', index }) => {
      const pathEnd = start + index + whole.length - 1;
      const isBareReference = whole.startsWith('<') && !RELATIVE.test(path);
      return {
        text: isBareReference ? `./${path}` : path,
        start: pathEnd - path.length,
        end: pathEnd,
      };
    });
  });
}

export function scriptPathUses({ text, language }: SourceFile, script: Script): PathUses {
  const finder = new PathUseFinder(variablesOf(script.program));
  walk(script.program, (node) => finder.visit(node));
  const { specifiers, anchor } = finder.uses;
  // `./${name}` only means the file's neighbours if the file looks at where it is.
  const mentions = finder.uses.mentions.filter(({ text }) => anchor || !NAMES_NO_FOLDER.test(text));
  // Markup and styles are not in the tree: `<img src="./logo.png">`, `@import './theme.css'`.
  const inMarkup = language === 'component' ? mentionsInText(text) : [];
  return {
    specifiers: [...specifiers, ...specifiersInComments(text, script)],
    mentions: [...mentions, ...inMarkup.filter((mention) => RELATIVE.test(mention.text))],
    anchor,
  };
}
