import { isSource, loadTiers, type Tiers } from '../checks/tiers/tiers.js';
import { getOrCreate, mapLimited } from '../model/collections.js';
import { isInside, nameOf } from '../model/paths.js';
import type { TiersSettings } from '../model/settings.js';
import type { Snapshot } from '../model/snapshot.js';
import type { FactKind, FactSource } from '../syntax/facts.js';
import type { Project } from '../syntax/project.js';
import { SnapshotView } from '../syntax/snapshot-view.js';
import { wire, type Wiring } from './wire.js';

type KnownFacts = Map<string, Promise<unknown>>;

/** Facts are kept by content, so a file that is the same in two snapshots is parsed once. */
function factsByContent(view: SnapshotView, known: KnownFacts): FactSource {
  const get = <T>(kind: FactKind<T>, path: string): Promise<T | undefined> => {
    const key = `${kind.id} ${view.snapshot.contentId(path)} ${nameOf(path)}`;
    const extract = async (): Promise<T | undefined> => {
      const file = await view.source(path);
      return file && kind.extract(file);
    };
    return getOrCreate(known, key, extract) as Promise<T | undefined>;
  };
  return { get, getAll: (kind, paths) => mapLimited(paths, 16, (path) => get(kind, path)) };
}

/** A project with its tiers, as `recon`, `certify` and `auto` look at it. */
export class Survey {
  readonly project: Project;
  /** In the whole snapshot, since imports cross the edge of the scope. */
  readonly sources: readonly string[];
  readonly tierNames: readonly string[];
  readonly hasOwnLayers: boolean;

  constructor(
    readonly snapshot: Snapshot,
    /** The folder that the command was pointed at. */
    readonly scope: string,
    readonly settings: TiersSettings,
    private readonly tiers: Tiers,
    private readonly known: KnownFacts = new Map(),
  ) {
    this.project = new SnapshotView(snapshot, (view) => factsByContent(view, known)).project();
    this.sources = snapshot.paths.filter((path) => isSource(tiers, this.project, path));
    this.tierNames = tiers.all.map(({ name }) => name);
    this.hasOwnLayers = settings.layers !== undefined || settings.preset !== undefined;
  }

  tierOf(path: string): string | undefined {
    return this.tiers.tierOf(this.project, path)?.name;
  }

  wire(scope = this.scope): Promise<Wiring> {
    return wire(this.project, this.settings, { covers: (path) => isInside(path, scope) });
  }

  /** The same survey of another state of the project. */
  of(snapshot: Snapshot): Survey {
    return new Survey(snapshot, this.scope, this.settings, this.tiers, this.known);
  }
}

interface Subject {
  snapshot: Snapshot;
  scope: string;
  config: { tiers: TiersSettings };
}

export async function surveyOf({ snapshot, scope, config }: Subject): Promise<Survey> {
  return new Survey(snapshot, scope, config.tiers, await loadTiers(config.tiers));
}
