import { mapLimited } from '../../model/collections.js';
import { withEdits } from '../../model/memory-snapshot.js';
import { foldersAbove, joinPaths, nameOf, parentOf } from '../../model/paths.js';
import { packageRootOf } from '../../survey/packages.js';
import { SourceIndex } from '../../survey/source-index.js';
import { isPython } from '../../survey/source-paths.js';
import type { Survey } from '../../survey/survey.js';
import { isGenerated, isNeverSource } from '../../syntax/generated-paths.js';
import { isModule } from '../../syntax/module-facts.js';
import { PACKAGE_FILE } from '../../syntax/python/resolve.js';
import type { SourceFile } from '../../syntax/source-file.js';
import type { FileChange } from '../apply-changes.js';
import { editBytes } from '../text-edits.js';
import { buildMirrorsSource } from './build-kind.js';
import { adjustScript } from './javascript/adjust.js';
import { mentionsInText, type Mention } from './mention.js';
import { MentionedFiles } from './mentioned-files.js';
import { adjustPackage } from './package-paths.js';
import { PATH_USES } from './path-use-facts.js';
import { adjustPython } from './python/adjust.js';
import { placeOf, type Adjustment, type Moves, type Pin, type Relocation } from './relocation.js';
import { adjustTsconfig, isTsconfig } from './tsconfig-paths.js';

export interface Rewrite {
  /** The file's new path. */
  path: string;
  line: number;
  from: string;
  to: string;
}

/** All that a set of moves takes. It is only sound if it has no pins. */
export interface Draft {
  pins: Pin[];
  rewrites: Rewrite[];
  changes: FileChange[];
  after: Survey;
}

/** Prose, records and data: nothing breaks when a path in them goes stale. */
const INERT =
  /\.(?:md|markdown|rst|txt|adoc|lock|map|snap|svg|log|csv|patch|diff|po|ipynb)$|(?:^|\/)(?:[\w-]+-lock\.\w+|\.gatepost[^/]*|\.git(?:ignore|attributes)|CODEOWNERS)$/i;

/** A longer file is taken for data too. */
const MAX_TEXT_LENGTH = 1024 * 1024;

const isManifest = (path: string): boolean => nameOf(path) === 'package.json' || isTsconfig(path);

/** The modules whose imports are kept right. `build/` often holds scripts that import sources. */
export function importersIn({ snapshot }: Survey): string[] {
  return snapshot.paths.filter((path) => {
    return isModule(path) && !isNeverSource(path) && !path.includes('/site-packages/');
  });
}

class Drafter {
  readonly pins: Pin[] = [];
  readonly rewrites: Rewrite[] = [];
  /** By each file's old path. */
  private readonly contents = new Map<string, Uint8Array>();
  private readonly sources: SourceIndex;
  private readonly mentioned: MentionedFiles;

  constructor(
    private readonly survey: Survey,
    private readonly moves: Moves,
  ) {
    this.sources = new SourceIndex(survey.sources);
    this.mentioned = new MentionedFiles(survey.project, this.sources, moves);
  }

  async adjustManifest(source: SourceFile): Promise<void> {
    const { sources, moves, mentioned } = this;
    const base = parentOf(source.path);
    const manifest = { text: source.text, base, sources, moves };
    if (isTsconfig(source.path)) return this.take(source, adjustTsconfig(manifest));
    const mirrors = await buildMirrorsSource(this.survey.project, base, moves);
    this.take(source, adjustPackage({ ...manifest, mentioned, buildMirrorsSource: mirrors }));
  }

  async adjustModule(source: SourceFile, relocation: Relocation): Promise<void> {
    const uses = await this.survey.project.facts(PATH_USES, source.path);
    if (!uses) return this.heed(source, mentionsInText(source.text));
    const adjust = isPython(source.path) ? adjustPython : adjustScript;
    const adjustment = await adjust(source, relocation);
    const handled = new Set(adjustment.handled);
    const mentions = uses.mentions.filter(({ offset }) => !handled.has(offset));
    this.take(source, adjustment);
    this.heed(source, [...adjustment.mentions, ...mentions]);
    const asset = mentions.find((mention) => this.isAssetBeside(source.path, mention));
    if (asset) this.pins.push({ path: source.path, reason: `it reaches ${asset.text} by path` });
  }

  /** Pins the files whose place the mentions depend on. */
  heed({ path, lines }: SourceFile, mentions: Mention[]): void {
    const root = packageRootOf(this.survey.project, path);
    for (const mention of mentions) {
      const files = this.mentioned.of(mention, { path, root }).filter((file) => file !== path);
      const [first] = files;
      if (first === undefined) continue;
      const how =
        mention.kind === 'import' ? 'may load it by a computed path' : 'depends on its path';
      const reason = `${path}:${lines.locate(mention.offset).line} ${how}`;
      for (const file of files) this.pins.push({ path: file, reason });
      const afterMove = this.mentioned.of(mention, { path: placeOf(path, this.moves), root });
      if (!afterMove.includes(first))
        this.pins.push({ path, reason: `it reaches ${first} by path` });
    }
  }

  /** The changes so far, and the project as they would leave it. */
  async outcome(): Promise<Pick<Draft, 'changes' | 'after'>> {
    const { survey, moves, contents } = this;
    const edits = new Map<string, Uint8Array | null>();
    const changes: FileChange[] = [];
    for (const [from, path] of moves) {
      const content = contents.get(from);
      edits
        .set(from, null)
        .set(path, content ?? (await survey.project.source(from))?.bytes ?? null);
      changes.push({ kind: 'move', from, path, content });
    }
    for (const [path, content] of contents) {
      if (moves.has(path)) continue;
      edits.set(path, content);
      changes.push({ kind: 'edit', path, content });
    }
    for (const path of this.newPackageFiles()) {
      edits.set(path, new Uint8Array());
      changes.push({ kind: 'create', path, content: new Uint8Array() });
    }
    return { changes, after: survey.of(withEdits(survey.snapshot, edits)) };
  }

  /** Such as `templateUrl: './cart.html'`, where the same words would not work from the root. */
  private isAssetBeside(path: string, { text }: Mention): boolean {
    const { project } = this.survey;
    if (!this.moves.has(path) || !/^\.\.?\//.test(text)) return false;
    const asset = joinPaths(parentOf(path), text);
    return project.has(asset) && asset !== joinPaths(packageRootOf(project, path), text);
  }

  private newPackageFiles(): Set<string> {
    const { survey, moves } = this;
    const folders = [...moves.values()].filter(isPython).flatMap(foldersAbove);
    const files = folders.map((folder) => joinPaths(folder, PACKAGE_FILE));
    return new Set(files.filter((file) => survey.tierOf(file) && !survey.snapshot.has(file)));
  }

  private take(source: SourceFile, { edits, pins }: Adjustment): void {
    this.pins.push(...pins);
    if (edits.length === 0) return;
    // Should the bytes not survive an edit, the proof finds the stale imports and undoes their moves.
    this.contents.set(source.path, editBytes(source.bytes, edits) ?? source.bytes);
    const path = placeOf(source.path, this.moves);
    for (const { start, end, text } of edits.toSorted((left, right) => left.start - right.start)) {
      const { line } = source.lines.locate(start);
      const to = start === end ? text.replace(/^,\s*/, '') : text;
      this.rewrites.push({ path, line, from: source.text.slice(start, end), to });
    }
  }
}

export async function draftMoves(survey: Survey, moves: Moves): Promise<Draft> {
  const drafter = new Drafter(survey, moves);
  // One file at a time, so that the first reason for a pin is the same in every run.
  const forEach = (paths: string[], work: (source: SourceFile) => unknown): Promise<unknown> =>
    mapLimited(paths, 1, async (path) => {
      const source = await survey.project.source(path);
      return source && work(source);
    });
  const others = survey.snapshot.paths.filter((path) => !isModule(path) && !isGenerated(path));
  const texts = others.filter((path) => !isManifest(path) && !INERT.test(path));

  await forEach(others.filter(isManifest), (source) => drafter.adjustManifest(source));
  await forEach(texts, (source) => {
    if (source.text.length <= MAX_TEXT_LENGTH) drafter.heed(source, mentionsInText(source.text));
  });
  const moved = (await drafter.outcome()).after.project;
  const relocation = { moves, before: survey.project, moved };
  await forEach(importersIn(survey), (source) => drafter.adjustModule(source, relocation));
  return { pins: drafter.pins, rewrites: drafter.rewrites, ...(await drafter.outcome()) };
}
