import { groupBy, unique } from '../../model/collections.js';
import {
  unparsedModule,
  WHOLE,
  type Import,
  type MemberUse,
  type ModuleFacts,
} from '../module-shape.js';
import type { SourceFile } from '../source-file.js';
import { withTree, type SyntaxNode } from '../tree-sitter.js';
import { readExports, type Binding } from './exports.js';

interface ImportSite {
  statement: SyntaxNode;
  module: SyntaxNode;
  form: Import['form'];
  /** Each name taken, and the expression that then stands for it. */
  taken: { name: string; local: string }[];
}

const TYPE_CHECKING = /^\(?\s*(?:\w+\.)?TYPE_CHECKING(?:\s*\)?$|\s+and\b(?![^]*\bor\b))/;
const NOT_TYPE_CHECKING = /^not\s+(?:\w+\.)?TYPE_CHECKING$/;

const dottedText = (node: SyntaxNode): string => node.text.replace(/[\s\\]/g, '');

function nameAndAlias(node: SyntaxNode): { name: SyntaxNode; local: string } {
  const name = node.childForFieldName('name') ?? node;
  return { name, local: dottedText(node.childForFieldName('alias') ?? name) };
}

function sitesOf(statement: SyntaxNode): ImportSite[] {
  const listed = statement.childrenForFieldName('name').map(nameAndAlias);
  const module = statement.childForFieldName('module_name');
  if (!module) {
    return listed.map(({ name, local }) => ({
      statement,
      module: name,
      form: 'module',
      taken: [{ name: WHOLE, local }],
    }));
  }
  const taken = listed.map(({ name, local }) => ({ name: dottedText(name), local }));
  const everything = [{ name: WHOLE, local: WHOLE }];
  return [{ statement, module, form: 'static', taken: taken.length > 0 ? taken : everything }];
}

function importSites(root: SyntaxNode): ImportSite[] {
  return root.descendantsOfType(['import_statement', 'import_from_statement']).flatMap(sitesOf);
}

function ancestorsOf(node: SyntaxNode): SyntaxNode[] {
  const ancestors: SyntaxNode[] = [];
  for (let parent = node.parent; parent; parent = parent.parent) ancestors.push(parent);
  return ancestors;
}

const conditionOf = (node: SyntaxNode | null): string =>
  node?.childForFieldName('condition')?.text ?? '';

function isForTypeCheckers(node: SyntaxNode): boolean {
  if (node.type === 'else_clause') return NOT_TYPE_CHECKING.test(conditionOf(node.parent));
  return node.type === 'block' && TYPE_CHECKING.test(conditionOf(node.parent));
}

function toImport({ statement, module, form, taken }: ImportSite, file: SourceFile): Import {
  return {
    specifier: dottedText(module),
    form,
    names: unique(taken.map(({ name }) => name)),
    typeOnly: ancestorsOf(statement).some(isForTypeCheckers),
    location: file.lines.locate(statement.startIndex),
    start: module.startIndex,
    end: module.endIndex,
  };
}

function moduleBindings(sites: ImportSite[]): Binding[] {
  return sites.flatMap(({ statement, taken }, from) => {
    if (ancestorsOf(statement).some(({ type }) => type.endsWith('_definition'))) return [];
    return taken.map(({ name, local }) => ({ from, name, as: local, at: statement.startIndex }));
  });
}

export function describeError(root: SyntaxNode, file: SourceFile): string {
  let node = root;
  for (let inner: SyntaxNode | undefined = root; inner;) {
    node = inner;
    inner = node.children.find((child) => child.hasError);
  }
  return `syntax error on line ${file.lines.locate(node.startIndex).line}`;
}

export function readModule(file: SourceFile): Promise<ModuleFacts> {
  return withTree('python', file.text, (root) => {
    if (root.hasError) return unparsedModule(describeError(root, file));
    const sites = importSites(root);
    const imports = sites.map((site) => toImport(site, file));
    return { imports, ...readExports(root, moduleBindings(sites)) };
  });
}

/** A module that is passed around whole is taken to use nothing: its imports are not its API. */
export function readMemberUses(file: SourceFile): Promise<MemberUse[]> {
  return withTree('python', file.text, (root) => {
    const accesses = root.descendantsOfType('attribute').flatMap((node) => {
      const object = node.childForFieldName('object');
      const member = node.childForFieldName('attribute');
      const isName = object?.type === 'identifier' || object?.type === 'attribute';
      return isName && member ? [{ object: object.text, member: member.text }] : [];
    });
    const byObject = groupBy(accesses, ({ object }) => object);
    return importSites(root).flatMap(({ taken }, from) =>
      taken
        .filter(({ local }) => local !== WHOLE)
        .map(({ name, local }) => {
          const members = unique((byObject.get(local) ?? []).map(({ member }) => member));
          return { from, name, members };
        }),
    );
  });
}
