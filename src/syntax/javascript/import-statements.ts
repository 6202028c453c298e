import type { ImportDeclaration } from 'acorn';
import { WHOLE } from '../module-shape.js';
import type { ImportSite, Taken } from './import-site.js';
import { isAmbient, isMarkedType, keyOf, stringOf, type SyntaxNode } from './nodes.js';

function takenByImport(specifier: ImportDeclaration['specifiers'][number]): Taken {
  const { local } = specifier;
  if (specifier.type === 'ImportDefaultSpecifier') return { name: 'default', local };
  if (specifier.type === 'ImportNamespaceSpecifier') return { name: WHOLE, local };
  return { name: keyOf(specifier.imported) ?? WHOLE, local, isType: isMarkedType(specifier) };
}

/** Babel gives `export * as a from` and `export a from` a specifier with no `local`. */
export function reexportedName(specifier: { type: string; local?: SyntaxNode }): string {
  if (specifier.type === 'ExportDefaultSpecifier') return 'default';
  return (specifier.local && keyOf(specifier.local)) ?? WHOLE;
}

function siteOf(node: SyntaxNode, source: SyntaxNode, taken: Taken[]): ImportSite {
  const typeOnly = isMarkedType(node) || (taken.length > 0 && taken.every(({ isType }) => isType));
  const form = node.type === 'TSImportEqualsDeclaration' ? 'require' : 'static';
  return { node, source, request: stringOf(source) ?? '', form, taken, typeOnly };
}

function importsIn(node: SyntaxNode): ImportSite[] {
  switch (node.type) {
    case 'ImportDeclaration':
      return [siteOf(node, node.source, node.specifiers.map(takenByImport))];
    case 'ExportAllDeclaration':
      return [siteOf(node, node.source, [{ name: WHOLE }])];
    case 'ExportNamedDeclaration': {
      if (!node.source) return node.declaration ? importsIn(node.declaration) : [];
      const taken = node.specifiers.map((specifier) => ({
        name: reexportedName(specifier),
        isType: isMarkedType(specifier),
      }));
      return [siteOf(node, node.source, taken)];
    }
    case 'TSImportEqualsDeclaration':
      if (node.moduleReference.type !== 'TSExternalModuleReference') return [];
      return [siteOf(node, node.moduleReference.expression, [{ name: WHOLE, local: node.id }])];
    case 'TSModuleDeclaration': {
      const sites = node.body ? importsIn(node.body) : [];
      return isAmbient(node) ? sites.map((site) => ({ ...site, typeOnly: true })) : sites;
    }
    case 'TSModuleBlock':
      return importStatements(node.body);
    default:
      return [];
  }
}

/** The `import` and `export … from` statements, also those inside `declare module`. */
export function importStatements(body: readonly SyntaxNode[]): ImportSite[] {
  return body.flatMap(importsIn);
}
