import { groupBy } from '../../../model/collections.js';
import { parentOf } from '../../../model/paths.js';
import type { Project } from '../../../syntax/project.js';
import { submoduleOf } from '../../../syntax/python/resolve.js';
import type { SourceFile } from '../../../syntax/source-file.js';
import type { Specifier } from '../mention.js';
import { PATH_USES } from '../path-use-facts.js';
import { placeOf, type ModuleAdjustment, type Moves, type Relocation } from '../relocation.js';
import type { ImportedName, ImportLayout, ModuleLayout } from './layout.js';
import { locationOf, movedName, prefixesOf, relativeName } from './module-names.js';
import { fileOf, leadingModule, submoduleFile } from './targets.js';

const spelled = ({ text, alias }: ImportedName): string => (alias ? `${text} as ${alias}` : text);

class ImportRewriter {
  readonly result: ModuleAdjustment = { edits: [], pins: [], mentions: [], handled: [] };
  /** The new names of the modules that `import a.b` brings in, which the code spells out too. */
  private readonly renamed = new Map<string, string>();

  constructor(
    private readonly source: SourceFile,
    private readonly project: Project,
    private readonly moves: Moves,
  ) {}

  /** `import a.b` */
  async plainImport(name: ImportedName): Promise<void> {
    const newName = await this.nameAfter(name.text, name.start);
    if (newName === name.text) return;
    const needsAlias = !name.alias && !name.text.includes('.');
    if (!name.alias && !needsAlias) this.renamed.set(name.text, newName);
    this.replace(name, needsAlias ? `${newName} as ${name.text}` : newName);
  }

  /** `from a import b, c`, which is split if its modules part ways. */
  async fromImport(statement: ImportLayout, module: Specifier): Promise<void> {
    const own = await this.nameAfter(module.text, module.start);
    const homes: { name: ImportedName; home: string; file?: string }[] = [];
    for (const name of statement.names) {
      const file = await submoduleFile(this.project, this.source.path, module.text, name.text);
      homes.push({ name, file, home: this.packageAfter(module.text, name.text, file) ?? own });
    }
    const groups = [...groupBy(homes, ({ home }) => home)];
    if (groups.length <= 1) return this.replace(module, groups[0]?.[0] ?? own);
    if (statement.hasComment) {
      const { line } = this.source.lines.locate(statement.start);
      const reason = `splitting the import at ${this.source.path}:${line} would lose a comment`;
      const files = homes.flatMap(({ file }) => (file && this.moves.has(file) ? [file] : []));
      return void this.result.pins.push(...files.map((path) => ({ path, reason })));
    }
    const lines = groups.map(([home, members]) => {
      return `from ${home} import ${members.map(({ name }) => spelled(name)).join(', ')}`;
    });
    this.replace({ ...statement, text: '' }, lines.join(this.separatorAt(statement.start)));
  }

  /** `a.b.f()` follows `import a.b`. A module that is only reached as an attribute has to stay. */
  attributeChain({ text, start }: Specifier, { imported }: ModuleLayout): void {
    const name = prefixesOf(text).find((prefix) => this.renamed.has(prefix));
    if (name !== undefined) {
      const span = { text: name, start, end: start + name.length };
      return this.replace(span, this.renamed.get(name) ?? name);
    }
    // `import a.b.c` also loads `a.b`, which it no longer does once `c` has moved.
    const subpackage = `${text.split('.', 2).join('.')}.`;
    for (const loader of this.renamed.keys()) {
      if (!loader.startsWith(subpackage)) continue;
      this.result.mentions.push({ kind: 'module', text: loader, offset: start });
    }
    const [root = '', ...members] = text.split('.');
    const meaning = imported.find(([local]) => local === root)?.[1];
    for (const member of prefixesOf(members.join('.'))) {
      this.result.mentions.push({ kind: 'module', text: `${meaning}.${member}`, offset: start });
    }
  }

  /** `patch("a.b.f")` */
  async dottedString({ text, start }: Specifier): Promise<void> {
    const module = await leadingModule(this.project, this.source.path, text);
    if (!module) return;
    this.result.handled.push(start);
    const span = { text: module.name, start, end: start + module.name.length };
    this.replace(span, await this.nameAfter(module.name, start));
  }

  private replace({ text, start, end }: Specifier, replacement: string): void {
    if (replacement !== text) this.result.edits.push({ start, end, text: replacement });
  }

  private async nameAfter(name: string, offset: number): Promise<string> {
    const { path } = this.source;
    const file = await fileOf(this.project, path, name);
    const to = this.moves.get(file ?? '');
    if (name.startsWith('.')) {
      if (to === undefined && !this.moves.has(path)) return name;
      return relativeName(to ?? locationOf(name, path), placeOf(path, this.moves));
    }
    if (file === undefined) this.guessAt(name, offset);
    return file && to ? movedName(name, file, to) : name;
  }

  /** `sys.path` may have more than the resolver knows, such as a script's own folder. */
  private guessAt(name: string, offset: number): void {
    this.result.mentions.push({ kind: 'module', text: name, offset });
    if (!this.source.text.includes('__main__')) return;
    this.result.mentions.push({ kind: 'path', text: `./${name.replaceAll('.', '/')}.py`, offset });
  }

  /** The new package of a submodule, if it moves. */
  private packageAfter(module: string, name: string, file = ''): string | undefined {
    const to = this.moves.get(file);
    if (to === undefined) return undefined;
    return module.startsWith('.')
      ? relativeName(parentOf(to), placeOf(this.source.path, this.moves))
      : movedName(submoduleOf(module, name), file, parentOf(to));
  }

  /** What stands between two statements that take the place of one. */
  private separatorAt(offset: number): string {
    const { text, lines } = this.source;
    const indent = text.slice(lines.startOf(lines.locate(offset).line), offset);
    return indent.trim() === '' ? (/\r\n?|\n/.exec(text)?.[0] ?? '\n') + indent : '; ';
  }
}

export async function adjustPython(
  source: SourceFile,
  { before, moves }: Relocation,
): Promise<ModuleAdjustment> {
  const rewriter = new ImportRewriter(source, before, moves);
  const { layout, specifiers = [] } = (await before.facts(PATH_USES, source.path)) ?? {};
  if (!layout) return rewriter.result;
  for (const statement of layout.statements) {
    if (statement.module) await rewriter.fromImport(statement, statement.module);
    else for (const name of statement.names) await rewriter.plainImport(name);
  }
  for (const chain of layout.chains) rewriter.attributeChain(chain, layout);
  for (const specifier of specifiers) await rewriter.dottedString(specifier);
  return rewriter.result;
}
