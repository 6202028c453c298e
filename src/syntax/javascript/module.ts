import type { Program } from 'acorn';
import { unique } from '../../model/collections.js';
import { isDeclarationFile } from '../languages.js';
import {
  unparsedModule,
  WHOLE,
  type Import,
  type MemberUse,
  type ModuleFacts,
} from '../module-shape.js';
import type { SourceFile } from '../source-file.js';
import { readExports } from './exports.js';
import { importCalls } from './import-calls.js';
import { takenByPattern, type ImportSite } from './import-site.js';
import { importStatements } from './import-statements.js';
import { memberOf, type SyntaxNode } from './nodes.js';
import { References } from './references.js';
import { specifierIn } from './specifier.js';

function importSites(program: Program, text: string): ImportSite[] {
  return [...importStatements(program.body), ...importCalls(program, text)]
    .filter(({ request }) => specifierIn(request) !== undefined)
    .sort((left, right) => left.node.start - right.node.start);
}

function toImport(site: ImportSite, file: SourceFile): Import {
  const { node, source, request, form, taken } = site;
  const specifier = specifierIn(request) ?? request;
  const isVerbatim = file.text.slice(source.start + 1, source.end - 1) === request;
  const start = isVerbatim ? source.start + 1 + request.lastIndexOf(specifier) : source.start;
  const typeOnly = site.typeOnly || isDeclarationFile(file.path);
  const values = new Set(taken.filter(({ isType }) => !isType).map(({ name }) => name));
  const names = unique(taken.map(({ name }) => name));
  const typeNames = typeOnly ? [] : names.filter((name) => !values.has(name));
  return {
    specifier,
    form,
    names,
    ...(typeNames.length > 0 && { typeNames }),
    typeOnly,
    location: file.lines.locate(node.start),
    start,
    end: isVerbatim ? start + specifier.length : source.end,
  };
}

export async function readModule(file: SourceFile): Promise<ModuleFacts> {
  const script = await file.script();
  if ('error' in script) return unparsedModule(script.error);
  const sites = importSites(script.program, file.text);
  const imports = sites.map((site) => toImport(site, file));
  return { imports, ...readExports(script.program, sites) };
}

function membersTakenAt(use: SyntaxNode, references: References): string[] {
  const parent = references.parentOf(use);
  if (parent?.type === 'VariableDeclarator') {
    return takenByPattern(parent.id).map(({ name }) => name);
  }
  return [memberOf(use, parent) ?? WHOLE];
}

export async function readMemberUses(file: SourceFile): Promise<MemberUse[]> {
  const script = await file.script();
  if ('error' in script) return [];
  const references = new References(script.program);
  return importSites(script.program, file.text).flatMap(({ taken }, from) =>
    taken.flatMap(({ name, local }) => {
      if (!local) return [];
      const uses = references.usesOf(local.name, local);
      const members = unique(uses.flatMap((use) => membersTakenAt(use, references)));
      return members.includes(WHOLE) ? [] : [{ from, name, members }];
    }),
  );
}
