import { groupBy } from '../../model/collections.js';
import { takenByPattern } from '../../syntax/javascript/import-site.js';
import { reexportedName } from '../../syntax/javascript/import-statements.js';
import { keyOf, memberOf, type SyntaxNode } from '../../syntax/javascript/nodes.js';
import { nameDigest } from '../../syntax/module-shape.js';
import { SourceFile } from '../../syntax/source-file.js';

interface Declared {
  line: number;
  isDocumented: boolean;
}

/** A name, the node that a comment would stand before, and the local name that it passes on. */
type Site = [name: string | undefined, node: SyntaxNode, local?: string];

function declaredNames(node: SyntaxNode | null | undefined): (string | undefined)[] {
  if (node?.type === 'VariableDeclaration')
    return node.declarations.flatMap(({ id }) =>
      takenByPattern(id).map(({ local }) => local?.name),
    );
  return node && 'id' in node && node.id ? [keyOf(node.id)] : [];
}

function commonJsSites(statement: SyntaxNode, left: SyntaxNode, right: SyntaxNode): Site[] {
  if (left.type !== 'MemberExpression') return [];
  const name = memberOf(left.object, left);
  if (name !== 'exports' || right.type !== 'ObjectExpression')
    return [[name, statement, keyOf(right)]];
  return right.properties.flatMap((node): Site[] =>
    node.type === 'Property' ? [[keyOf(node.key), node, keyOf(node.value)]] : [],
  );
}

function sitesIn(node: SyntaxNode): Site[] {
  switch (node.type) {
    case 'ExportDefaultDeclaration':
      return [['default', node, keyOf(node.declaration)]];
    case 'ExportNamedDeclaration':
      return [
        ...declaredNames(node.declaration).map((name): Site => [name, node]),
        ...node.specifiers.map((each): Site => [
          keyOf(each.exported),
          node.specifiers.length > 1 ? each : node,
          reexportedName(each),
        ]),
      ];
    case 'ExpressionStatement':
      return node.expression.type === 'AssignmentExpression'
        ? commonJsSites(node, node.expression.left, node.expression.right)
        : [];
    default:
      return declaredNames(node).map((name): Site => [name, node]);
  }
}

/** For each name at the top of a file, where it is and whether a doc comment stands before it. */
export async function docCommentsIn(file: SourceFile): Promise<Map<string, Declared>> {
  const script = await file.script();
  if ('error' in script) return new Map();
  const { text } = file;
  const documentedStarts = new Set(
    script.comments
      .filter(({ start }) => text.startsWith('/**', start))
      .map(
        ({ end }) => end + (/^(?:\s|\/\/.*)*/.exec(text.slice(end, end + 500))?.[0].length ?? 0),
      ),
  );
  const sites = groupBy(script.program.body.flatMap(sitesIn), ([name]) => nameDigest(name ?? ''));
  const hasComment = (name: string): boolean =>
    sites.get(name)?.some(([, node]) => documentedStarts.has(node.start)) ?? false;
  const entries = [...sites].map(([name, all]): [string, Declared] => [
    name,
    {
      line: file.lines.locate(all[0]?.[1].start ?? 0).line,
      isDocumented: hasComment(name) || all.some(([, , local]) => local && hasComment(local)),
    },
  ]);
  return new Map(entries);
}
