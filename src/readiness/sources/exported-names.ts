import { resolveImport } from '../../syntax/javascript/resolve.js';
import { isScript } from '../../syntax/languages.js';
import { moduleFacts } from '../../syntax/module-facts.js';
import { nameDigest, type Import } from '../../syntax/module-shape.js';
import type { Project } from '../../syntax/project.js';
import { pathOf } from '../../syntax/resolution.js';

/** Where an exported name is defined, and what it is called there. */
export interface Definition {
  path: string;
  name: string;
}

export interface ExportedNames {
  /** A name that comes from another package has no definition here. */
  names: Map<string, Definition | undefined>;
  /** False where more names may come from somewhere that cannot be read. */
  isComplete: boolean;
}

const UNREADABLE: ExportedNames = { names: new Map(), isComplete: false };

/** The file that one of a module's imports leads to. */
export async function importedFile(
  project: Project,
  from: string,
  entry: Import | undefined,
): Promise<string | undefined> {
  if (!entry) return undefined;
  return pathOf(
    await resolveImport(
      project,
      from,
      entry.specifier,
      entry.form === 'require' ? 'require' : 'import',
    ),
  );
}

/** What each module exports, with its re-exports followed. */
export class ExportIndex {
  private readonly known = new Map<string, ExportedNames>();

  constructor(private readonly project: Project) {}

  async of(path: string | undefined): Promise<ExportedNames> {
    const facts =
      path !== undefined && isScript(path)
        ? await this.project.facts(moduleFacts, path)
        : undefined;
    if (path === undefined || !facts || facts.error) return UNREADABLE;
    const known = this.known.get(path);
    if (known) return known;
    const names = new Map<string, Definition | undefined>(
      facts.defined.map((name) => [name, { path, name }]),
    );
    // Kept before it is filled, so that modules which export each other come to an end.
    const result = { names, isComplete: true };
    this.known.set(path, result);
    const inner = async (from: number): Promise<ExportedNames> =>
      this.of(await importedFile(this.project, path, facts.imports[from]));
    for (const { as, name, from } of facts.reexports)
      names.set(as, (await inner(from)).names.get(nameDigest(name)));
    for (const from of facts.stars) {
      const passed = await inner(from);
      result.isComplete &&= passed.isComplete;
      for (const [name, definition] of passed.names)
        if (name !== 'default' && !names.has(name)) names.set(name, definition);
    }
    return result;
  }
}
