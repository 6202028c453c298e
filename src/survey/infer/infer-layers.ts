import type { Violation } from '../../checks/tiers/violations.js';
import { compareText, groupBy, mapLimited, unique } from '../../model/collections.js';
import type { Skipped } from '../../model/finding.js';
import type { Graph } from '../../model/graph.js';
import { isInside } from '../../model/paths.js';
import type { Layer } from '../../model/settings.js';
import { escapeGlob } from '../../syntax/globs.js';
import { filesOf, resolvedImportsOf } from '../../syntax/import-targets.js';
import { packageRootOf } from '../packages.js';
import { isBesideProduct, isProductCode } from '../roles.js';
import { relativePath } from '../source-paths.js';
import type { Survey } from '../survey.js';
import { wire, type UnresolvedImport, type Wiring } from '../wire.js';
import { leastBrokenOrder, levelsOf, type Weight } from './order.js';
import { findUnits, isLoneFile, type Unit } from './units.js';

const FILES_AT_ONCE = 16;
const MAX_NAMES_JOINED = 3;

/** The part of a path that marks a test, a story or a tool's config, as a glob would match it. */
const SIDE_FOLDER = /(?:^|\/)(__\w+__|tests?|specs?|e2e|fixtures?|examples?|bench(?:marks?)?)\//;
const SIDE_FILE = /\.(test|spec|stories|config)\.[^/]+$/;

export interface InferredLayers {
  /** Lowest first. Empty where no folder imports another. */
  layers: Layer[];
  /** How many imports go from one layer to another. */
  imports: number;
  /** Those of them that break the order. */
  violations: Violation[];
  unresolved: UnresolvedImport[];
  unparsed: Skipped[];
}

async function importGraph({ project, sources, scope }: Survey): Promise<Graph<string>> {
  const isProduct = (path: string): boolean =>
    isProductCode(relativePath(scope, path)) &&
    !isBesideProduct(relativePath(packageRootOf(project, path), path));
  const files = sources.filter((path) => isInside(path, scope) && isProduct(path));
  const targets = await mapLimited(files, FILES_AT_ONCE, async (file) =>
    (await resolvedImportsOf(project, file)).flatMap(filesOf),
  );
  return new Map(files.map((file, index) => [file, targets[index] ?? []]));
}

function layerOf(units: readonly Unit[]): Layer {
  const largestFirst = units.toSorted(
    (left, right) => right.files.length - left.files.length || compareText(left.path, right.path),
  );
  const names = largestFirst.map(({ name }) => name);
  const shown = names.length > MAX_NAMES_JOINED ? [...names.slice(0, 2), 'others'] : names;
  const paths = largestFirst.map((unit) => escapeGlob(unit.path) + (isLoneFile(unit) ? '' : '/**'));
  return { name: shown.join('+'), paths };
}

function wireWith(
  { project, settings }: Survey,
  layers: Layer[],
  covers?: (path: string) => boolean,
): Promise<Wiring> {
  return wire(project, { ...settings, layers, preset: undefined, cycles: false }, { covers });
}

/** Counts as the check would, with each unit as a layer: names are followed through barrels. */
async function weighImports(
  survey: Survey,
  units: readonly Unit[],
  graph: Graph<string>,
): Promise<Weight<Unit>> {
  const { links } = await wireWith(
    survey,
    units.map((unit) => layerOf([unit])),
    (path) => graph.has(path),
  );
  const counted = links.filter(
    ({ from, to, typeOnly }) => from !== to && !(typeOnly && survey.settings.allow_type_imports),
  );
  const byPair = groupBy(counted, ({ from, to }) => `${from?.rank} ${to?.rank}`);
  const ranks = new Map(units.map((unit, rank) => [unit, rank]));
  return (from, to) => byPair.get(`${ranks.get(from)} ${ranks.get(to)}`)?.length ?? 0;
}

function sideGlobOf(path: string, graph: Graph<string>): string | undefined {
  const folder = SIDE_FOLDER.exec(path)?.[1];
  const infix = SIDE_FILE.exec(path)?.[1];
  const marks = [folder && `/${folder}/`, infix && `.${infix}.`];
  const isSafe = (mark: string): boolean =>
    ![...graph.keys()].some((file) => `/${file}`.includes(mark));
  const mark = marks.find((candidate) => candidate && isSafe(candidate));
  return mark && (mark.startsWith('/') ? `!**${mark}**` : `!**/*${mark}*`);
}

/** A test may import anything, so a layer whose tests reach upward leaves them out. */
function withoutTests(
  layers: readonly Layer[],
  violations: readonly Violation[],
  graph: Graph<string>,
): Layer[] {
  return layers.map(({ name, paths }, rank) => {
    const tests = unique(
      violations
        .filter(({ from, path }) => from?.rank === rank && !graph.has(path))
        .map(({ path }) => path),
    );
    const globs = tests.flatMap((path) => sideGlobOf(path, graph) ?? []);
    return { name, paths: [...paths, ...unique(globs).sort()] };
  });
}

/** Proposes tiers from a project's own folders or packages, in the order that fewest imports break. */
export async function inferLayers(survey: Survey): Promise<InferredLayers> {
  const graph = await importGraph(survey);
  const units = await findUnits(survey.project, survey.scope, graph);
  const weight = await weighImports(survey, units, graph);
  const linked = units.filter((unit) =>
    units.some((other) => weight(unit, other) + weight(other, unit) > 0),
  );
  const draft = levelsOf(leastBrokenOrder(linked, weight), weight).map(layerOf);
  const layers = withoutTests(draft, (await wireWith(survey, draft)).violations, graph);
  const { edges, violations, unresolved, unparsed } = await wireWith(survey, layers);
  const imports = edges.reduce((total, edge) => total + edge.imports, 0);
  return { layers, imports, violations, unresolved, unparsed };
}
