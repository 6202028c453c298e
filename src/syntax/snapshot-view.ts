import { getOrCreate, groupBy, mapLimited, once } from '../model/collections.js';
import { isInside, nameOf, parentOf } from '../model/paths.js';
import type { Snapshot } from '../model/snapshot.js';
import { Dependencies } from './dependencies.js';
import type { FactKind, FactSource, MarkerKind } from './facts.js';
import type { Project } from './project.js';
import { SourceFile } from './source-file.js';

/** Syntax trees are large, so only this many of the last files read are kept. */
const RECENT_FILES = 64;

interface Memo {
  value: Promise<unknown>;
  dependencies: Dependencies;
}

interface FinishedMemo {
  value: unknown;
  dependencies: Dependencies;
}

function listFolders(paths: readonly string[]): Set<string> {
  const folders = new Set(['']);
  for (const path of paths) {
    for (let folder = parentOf(path); !folders.has(folder); folder = parentOf(folder)) {
      folders.add(folder);
    }
  }
  return folders;
}

/** Facts with no cache behind them. */
function directFacts(view: SnapshotView): FactSource {
  const known = new Map<string, Promise<unknown>>();
  const get = <T>(kind: FactKind<T>, path: string): Promise<T | undefined> => {
    const extract = async (): Promise<T | undefined> => {
      const file = await view.source(path);
      return file && kind.extract(file);
    };
    return getOrCreate(known, `${kind.id}\0${path}`, extract) as Promise<T | undefined>;
  };
  return { get, getAll: (kind, paths) => mapLimited(paths, 16, (path) => get(kind, path)) };
}

/** The indexes and memos of one snapshot, shared by every `Project` over it. */
export class SnapshotView<Facts extends FactSource = FactSource> {
  readonly facts: Facts;
  /** The files that were needed and could not be read, with the reason. */
  readonly unreadable = new Map<string, string>();
  readonly finishedMemos = new Map<string, FinishedMemo>();
  readonly folders = once(() => listFolders(this.snapshot.paths));
  private readonly byName = once(() => groupBy(this.snapshot.paths, nameOf));
  private readonly byFolder = new Map<string, readonly string[]>();
  private readonly byMarker = new Map<string, Promise<{ path: string; mark: number }[]>>();
  private readonly recent = new Map<string, Promise<SourceFile | undefined>>();
  private readonly memos = new Map<string, Memo>();

  constructor(
    readonly snapshot: Snapshot,
    createFacts: (view: SnapshotView) => Facts,
  ) {
    this.facts = createFacts(this);
  }

  filesNamed(name: string): readonly string[] {
    return this.byName().get(name) ?? [];
  }

  filesUnder(folder: string): readonly string[] {
    if (folder === '') return this.snapshot.paths;
    return getOrCreate(this.byFolder, folder, () =>
      this.snapshot.paths.filter((path) => isInside(path, folder)),
    );
  }

  async filesMarked(marker: MarkerKind, mask: number): Promise<readonly string[]> {
    const marked = await getOrCreate(this.byMarker, marker.id, async () => {
      const paths = this.snapshot.paths.filter((path) => marker.appliesTo(path));
      const marks = await this.facts.getAll(marker, paths);
      return paths
        .map((path, index) => ({ path, mark: marks[index] ?? 0 }))
        .filter(({ mark }) => mark);
    });
    return marked.filter(({ mark }) => mark & mask).map(({ path }) => path);
  }

  source(path: string): Promise<SourceFile | undefined> {
    if (!this.snapshot.has(path)) return Promise.resolve(undefined);
    const file = getOrCreate(this.recent, path, async () => {
      const content = await this.snapshot.read(path);
      if ('bytes' in content) return new SourceFile(path, content.bytes);
      this.unreadable.set(path, content.unreadable);
      return undefined;
    });
    const [oldest] = this.recent.keys();
    if (this.recent.size > RECENT_FILES && oldest !== undefined) this.recent.delete(oldest);
    return file;
  }

  /** A project that notes in `dependencies` every question put to it. */
  project(dependencies = new Dependencies()): Project {
    return new RecordingProject(this, dependencies);
  }

  memo(key: string, compute: (project: Project) => unknown): Memo {
    return getOrCreate(this.memos, key, () => {
      const dependencies = new Dependencies();
      const run = async (): Promise<unknown> => {
        const value = await compute(this.project(dependencies));
        this.finishedMemos.set(key, { value, dependencies });
        return value;
      };
      return { value: run(), dependencies };
    });
  }
}

class RecordingProject implements Project {
  constructor(
    private readonly view: SnapshotView,
    private readonly dependencies: Dependencies,
  ) {}

  has(path: string): boolean {
    this.dependencies.add('has', path);
    return this.view.snapshot.has(path);
  }

  isFolder(path: string): boolean {
    this.dependencies.add('folder', path);
    return this.view.folders().has(path);
  }

  filesNamed(name: string): readonly string[] {
    this.dependencies.add('named', name);
    return this.view.filesNamed(name);
  }

  filesUnder(folder: string): readonly string[] {
    this.dependencies.add('under', folder);
    return this.view.filesUnder(folder);
  }

  filesMarked(marker: MarkerKind, mask: number): Promise<readonly string[]> {
    this.dependencies.add('marked', `${marker.id} ${mask}`);
    return this.view.filesMarked(marker, mask);
  }

  source(path: string): Promise<SourceFile | undefined> {
    this.dependencies.add('content', path);
    return this.view.source(path);
  }

  facts<T>(kind: FactKind<T>, path: string): Promise<T | undefined> {
    this.dependencies.add('content', path);
    if (!this.view.snapshot.has(path)) return Promise.resolve(undefined);
    return this.view.facts.get(kind, path);
  }

  memo<T>(key: string, compute: (project: Project) => T | Promise<T>): Promise<T> {
    const { value, dependencies } = this.view.memo(key, compute);
    this.dependencies.shared.add(dependencies);
    return value as Promise<T>;
  }

  recall<T>(key: string): { value: T } | undefined {
    const memo = this.view.finishedMemos.get(key);
    if (memo) this.dependencies.shared.add(memo.dependencies);
    return memo as { value: T } | undefined;
  }
}

/** A project with no cache, for tools and tests that look at a snapshot once. */
export function projectOf(snapshot: Snapshot): Project {
  return new SnapshotView(snapshot, directFacts).project();
}
