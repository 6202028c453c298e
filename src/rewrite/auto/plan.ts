import { compareText, mapLimited } from '../../model/collections.js';
import { EngineError, UsageError } from '../../model/errors.js';
import { isInside } from '../../model/paths.js';
import { OUTLINE } from '../../survey/recon/outline-fact.js';
import { placeFiles, type PlacedFile } from '../../survey/recon/place-files.js';
import type { Survey } from '../../survey/survey.js';
import type { FactKind } from '../../syntax/facts.js';
import { moduleFacts } from '../../syntax/module-facts.js';
import type { FileChange } from '../apply-changes.js';
import { destinationsOf } from './destinations.js';
import { draftMoves, type Draft, type Rewrite } from './draft.js';
import { describedBy, reasonToStay } from './fixed-files.js';
import { PATH_USES } from './path-use-facts.js';
import { newViolations, strayImports } from './proof.js';
import type { Moves, Pin } from './relocation.js';

export interface Move {
  from: string;
  to: string;
  tier: string;
  rationale: string;
}

export interface Plan {
  moves: Move[];
  rewrites: Rewrite[];
  /** The untiered files that stay. */
  skipped: Pin[];
  changes: FileChange[];
  /** The project as the plan leaves it. */
  after: Survey;
}

/** The untiered files that may still move, and why the others stay. */
class Selection {
  readonly movable = new Map<string, PlacedFile>();
  readonly skipped: Pin[] = [];
  /** A script and its declaration file, both ways. They move together or not at all. */
  private readonly partners = new Map<string, string>();

  pair(script: string, declaration: string): void {
    this.partners.set(script, declaration).set(declaration, script);
  }

  /** Whether any of them was still to move. */
  keep(pins: readonly Pin[]): boolean {
    const { size } = this.movable;
    for (const pin of pins) {
      if (!this.movable.delete(pin.path)) continue;
      this.skipped.push(pin);
      const partner = this.partners.get(pin.path);
      if (partner) this.keep([{ path: partner, reason: `it belongs with ${pin.path}` }]);
    }
    return this.movable.size < size;
  }
}

/** Asks for all of a file's facts while its syntax tree is at hand, so that it is parsed once. */
async function readAhead({ project, sources }: Survey): Promise<void> {
  const kinds: FactKind[] = [moduleFacts, OUTLINE, PATH_USES];
  await mapLimited(sources, 8, (path) =>
    Promise.all(kinds.map((kind) => project.facts(kind, path))),
  );
}

async function select(survey: Survey): Promise<Selection> {
  await readAhead(survey);
  const placed = await placeFiles(survey);
  const selection = new Selection();
  const pins: Pin[] = [];
  for (const path of survey.sources) {
    if (!isInside(path, survey.scope) || survey.tierOf(path) !== undefined) continue;
    const script = describedBy(survey.project, path);
    const file = placed.get(script ?? path);
    const reason = await reasonToStay(survey, path, file && placed.get(path)?.outline);
    if (script) selection.pair(script, path);
    if (file) selection.movable.set(path, file);
    if (reason) (file ? pins : selection.skipped).push({ path, reason });
  }
  selection.keep(pins);
  return selection;
}

async function disprove(survey: Survey, { after }: Draft, moves: Moves): Promise<Pin[]> {
  await readAhead(after);
  const strays = await strayImports(survey, after, moves);
  return strays.length > 0 ? strays : newViolations(survey, after, moves);
}

/** Gives up moves until what is left passes the proof. Each round gives up some, so it ends. */
async function settle(survey: Survey, held: readonly Pin[]): Promise<Plan> {
  const selection = await select(survey);
  const { movable, skipped } = selection;
  selection.keep(held);
  while (movable.size > 0) {
    const tiers = new Map([...movable].map(([path, { tier }]) => [path, tier]));
    const { moves, pins } = destinationsOf(survey, tiers);
    if (selection.keep(pins)) continue;
    const draft = await draftMoves(survey, moves);
    if (selection.keep(draft.pins) || selection.keep(await disprove(survey, draft, moves)))
      continue;
    const listed = [...movable].map(([from, { tier, rationale }]) => {
      return { from, to: moves.get(from) ?? from, tier, rationale };
    });
    return { ...draft, moves: listed, skipped };
  }
  return { moves: [], rewrites: [], changes: [], after: survey, skipped };
}

/** Plans and proves the moves in memory. `held` are files that must stay for reasons on the disk. */
export async function planMoves(survey: Survey, held: readonly Pin[] = []): Promise<Plan> {
  if (survey.hasOwnLayers) {
    throw new UsageError(
      'auto sorts files into the five default tiers, but the config has its own: move files into those by hand.',
    );
  }
  const plan = await settle(survey, held);
  const [straggler] = plan.moves.length > 0 ? (await settle(plan.after, held)).moves : [];
  if (straggler) {
    throw new EngineError(
      `The plan failed its check: a second run would move ${straggler.from}. Nothing was changed.`,
    );
  }
  const byPath = (left: { path: string }, right: { path: string }): number =>
    compareText(left.path, right.path);
  return { ...plan, rewrites: plan.rewrites.sort(byPath), skipped: plan.skipped.sort(byPath) };
}
