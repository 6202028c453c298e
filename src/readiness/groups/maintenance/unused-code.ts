import { getOrCreate, groupBy } from '../../../model/collections.js';
import { foldersAbove, joinPaths, parentOf } from '../../../model/paths.js';
import { isGenerated } from '../../../syntax/generated-paths.js';
import { importCalls } from '../../../syntax/javascript/import-calls.js';
import { importStatements } from '../../../syntax/javascript/import-statements.js';
import { References } from '../../../syntax/javascript/references.js';
import { isDeclarationFile, isScript } from '../../../syntax/languages.js';
import { moduleFacts } from '../../../syntax/module-facts.js';
import { nameDigest, WHOLE, type ModuleFacts } from '../../../syntax/module-shape.js';
import type { Project } from '../../../syntax/project.js';
import { SourceFile } from '../../../syntax/source-file.js';
import { packageAround } from '../../automation/aim.js';
import { allPackages } from '../../checkout/checkout.js';
import { isTestOrSample } from '../../checkout/kinds.js';
import { sourcesOf, type Release } from '../../release-context.js';
import type { Evidence } from '../../result.js';
import { importedFile } from '../../sources/exported-names.js';
import { filesNamedIn, rootsOf } from './code-roots.js';

/** Which names of which files are used. `WHOLE` stands for all the names of a file. */
class Usage {
  readonly names = new Map<string, Set<string>>();
  readonly unusedImports = new Map<string, Evidence[]>();
  private readonly started = performance.now();

  constructor(
    private readonly project: Project,
    private readonly release: Release,
  ) {}

  /** This work never yields to a timer, so it has to watch the clock itself. */
  stopIfLate(): void {
    const seconds = (performance.now() - this.started) / 1000;
    if (seconds > this.release.config.release.maintenance_timeout) throw new Error('out of time');
  }

  /** Notes that a name of a file is used, or with none, that the file is loaded. */
  async use(path: string | undefined, name?: string): Promise<void> {
    const facts =
      path !== undefined && isScript(path)
        ? await this.project.facts(moduleFacts, path)
        : undefined;
    if (path === undefined || !facts) return;
    const isNew = !this.names.has(path);
    const used = getOrCreate(this.names, path, () => new Set());
    if (isNew) await this.load(path, facts);
    if (name === undefined || used.has(name)) return;
    used.add(name);
    const fileAt = (from: number): Promise<string | undefined> =>
      importedFile(this.project, path, facts.imports[from]);
    for (const from of facts.stars) await this.use(await fileAt(from), name);
  }

  private async load(path: string, { imports, stars }: ModuleFacts): Promise<void> {
    this.stopIfLate();
    // Now, while the file's tree is still in memory.
    const file = isTestOrSample(path) ? undefined : await this.project.source(path);
    if (file) this.unusedImports.set(path, await unusedImportsIn(file));
    for (const [index, entry] of imports.entries()) {
      const target = await importedFile(this.project, path, entry);
      await this.use(target);
      // What `export *` passes on is used only when somebody asks for it.
      if (!stars.includes(index)) for (const name of entry.names) await this.use(target, name);
      // A CommonJS module has no export named default: its default is the whole.
      if (entry.names.includes('default') && !(await this.isModuleSyntax(target)))
        await this.use(target, WHOLE);
    }
    const text = this.release.disk.text(path) ?? '';
    const home = packageAround(parentOf(path), this.release)?.folder ?? '';
    const unimported = imports.reduce(
      (rest, { specifier }) => rest.replaceAll(specifier, ''),
      text,
    );
    for (const named of filesNamedIn(unimported, [parentOf(path), home], this.release))
      await this.use(named, WHOLE);
  }

  private async isModuleSyntax(path: string | undefined): Promise<boolean> {
    const facts =
      path !== undefined && isScript(path)
        ? await this.project.facts(moduleFacts, path)
        : undefined;
    return facts?.defined.includes('default') ?? true;
  }
}

const occurrences = (name: string, text: string): RegExpExecArray[] => [
  ...text.matchAll(new RegExp(`(?<![\\w$])${name.replace(/\W/g, '\\$&')}(?![\\w$])`, 'g')),
];

async function unusedImportsIn(file: SourceFile): Promise<Evidence[]> {
  // A component uses its imports in markup, which is not parsed.
  const script = file.language === 'component' ? undefined : await file.script();
  if (!script || 'error' in script) return [];
  const references = new References(script.program);
  const docComments = script.comments
    .map(({ start, end }) => file.text.slice(start, end))
    .filter((text) => /^\/\*\*|@jsx/.test(text))
    .join();
  const hasJsx = [...references.nodes()].some(({ type }) => type.startsWith('JSX'));
  return [...importStatements(script.program.body), ...importCalls(script.program, file.text)]
    .flatMap(({ taken }) => taken.flatMap(({ local }) => local ?? []))
    .filter((local) => references.usesOf(local.name, local).length === 0)
    .filter(
      ({ name }) =>
        !(hasJsx && /^(?:React|h|Fragment|jsx)$/.test(name)) &&
        occurrences(name, docComments).length === 0,
    )
    .map(({ name, start }) => ({
      file: file.path,
      line: file.lines.locate(start).line,
      field: name,
      detail: 'unused import',
    }));
}

function unusedExportsIn(
  file: SourceFile,
  { defined }: ModuleFacts,
  used: Set<string>,
): Evidence[] {
  if (used.has(WHOLE)) return [];
  const digests = new Set([...used].map(nameDigest));
  return defined
    .filter((name) => !digests.has(name) && /^[\w$]+$/.test(name))
    .flatMap((name) => {
      const mentions = occurrences(name, file.text);
      // A comment or a call may name it before its export does.
      const exported = mentions.find(({ index }) =>
        /\bexports?\b/.test(file.text.slice(file.text.lastIndexOf('\n', index) + 1, index)),
      );
      // A type in the signature of another export has to be exported with it.
      const isNeededType =
        mentions.length > 1 && new RegExp(`\\b(?:type|interface) ${name}\\b`).test(file.text);
      return isNeededType
        ? []
        : [
            {
              file: file.path,
              line: file.lines.locate((exported ?? mentions[0])?.index ?? 0).line,
              field: name,
              detail: 'unused export',
            },
          ];
    });
}

/** Unused files, exports and imports. Undefined where no package has a known entry point. */
export async function findUnusedCode(release: Release): Promise<Evidence[] | undefined> {
  const project = sourcesOf(release);
  const files = release.snapshot.paths.filter((path) => !isGenerated(path));
  const homeOf = (path: string): string | undefined =>
    foldersAbove(path).find((folder) => release.snapshot.has(joinPaths(folder, 'package.json')));
  const byHome = groupBy(files, homeOf);
  const usage = new Usage(project, release);
  const judged: string[] = [];
  for (const pkg of allPackages(release)) {
    const ownFiles = byHome.get(pkg.folder) ?? [];
    const { entries, others } = await rootsOf(pkg, ownFiles, release);
    for (const path of [...entries, ...others]) await usage.use(path, WHOLE);
    const isJudged =
      entries.length > 0 && release.packages.includes(pkg) && !isTestOrSample(`${pkg.folder}/`);
    if (isJudged)
      judged.push(
        ...ownFiles.filter(
          (path) => isScript(path) && !isDeclarationFile(path) && !isTestOrSample(path),
        ),
      );
  }
  if (judged.length === 0) return undefined;

  const evidence: Evidence[] = [];
  for (const path of judged) {
    usage.stopIfLate();
    const file = await project.source(path);
    const used = usage.names.get(path);
    const facts = used && (await project.facts(moduleFacts, path));
    if (file && used && facts) {
      evidence.push(
        ...unusedExportsIn(file, facts, used),
        ...(usage.unusedImports.get(path) ?? []),
      );
    } else if (file && !file.text.startsWith('#!')) {
      evidence.push({ file: path, detail: 'unused file' });
    }
  }
  return evidence;
}
