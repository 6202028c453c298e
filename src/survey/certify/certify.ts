import { isInside } from '../../model/paths.js';
import type { Progress } from '../../model/progress.js';
import type { Snapshot } from '../../model/snapshot.js';
import { count } from '../../model/words.js';
import { projectOf } from '../../syntax/snapshot-view.js';
import { relativePath } from '../source-paths.js';
import type { Survey } from '../survey.js';
import type { Wiring } from '../wire.js';
import { gradeOf, type Grade } from './axes.js';
import { findStubs, type PlacedStub } from './find-stubs.js';
import { gradeImportable } from './importable.js';
import {
  gradeChangelog,
  gradeDocumentation,
  gradeTestsPresent,
  gradeWorkflow,
} from './paperwork.js';
import type { Runner } from './runner.js';
import { scoreOf, type Score } from './score.js';
import { gradeTests, type TestGrade } from './tests-pass.js';

export interface Certificate extends Score {
  testPassRatio: number;
  stubs: PlacedStub[];
}

const MIN_TIERS = 3;
const SORT_INTO_TIERS = 'Sort the sources into tiers: `gatepost auto` shows how.';
const NOT_RUN: TestGrade = {
  passRatio: 0,
  failure: { problem: 'Skipped, as --no-run asks.', fix: 'Run certify without --no-run.' },
};

/** The surveyed folder as a snapshot of its own. */
function scoped({ snapshot, scope }: Survey): Snapshot {
  const prefix = scope && `${scope}/`;
  const paths = snapshot.paths.filter((path) => isInside(path, scope));
  return {
    paths: paths.map((path) => path.slice(prefix.length)),
    has: (path) => snapshot.has(prefix + path),
    contentId: (path) => snapshot.contentId(prefix + path),
    read: (path) => snapshot.read(prefix + path),
  };
}

function gradeLayout(usedTiers: number, { tierNames }: Survey): Grade {
  const needed = Math.min(MIN_TIERS, tierNames.length);
  const problem = `The sources are in ${count(usedTiers, 'tier')}, and should be in ${needed}.`;
  return gradeOf(usedTiers > 0 && usedTiers >= needed, problem, SORT_INTO_TIERS);
}

function gradeWire(usedTiers: number, { violations }: Wiring): Grade {
  if (usedTiers === 0) return gradeOf(false, 'No file is in a tier.', SORT_INTO_TIERS);
  const { length } = violations;
  const fix = '`gatepost wire` lists them, each with its fix.';
  return gradeOf(length === 0, `The imports have ${count(length, 'violation')}.`, fix);
}

/** Without a runner, none of the project's code is run. */
export async function certify(
  survey: Survey,
  wiring: Wiring,
  runner: Runner | undefined,
  progress: Progress,
): Promise<Certificate> {
  const inScope = survey.sources.filter((path) => isInside(path, survey.scope));
  const usedTiers = wiring.tiers.filter(({ files }) => files > 0).length;
  const sources = inScope.map((path) => relativePath(survey.scope, path));
  const own = projectOf(scoped(survey));
  const stubs = await findStubs(own, sources);
  const read = {
    documentation: gradeDocumentation(own),
    tier_layout: gradeLayout(usedTiers, survey),
    wire_clean: gradeWire(usedTiers, wiring),
    tests_present: gradeTestsPresent(sources),
    ci_workflow: await gradeWorkflow(own),
    changelog: await gradeChangelog(own),
  };
  progress('Loading the entry');
  const importable = runner ? await gradeImportable(survey, own, sources, runner) : NOT_RUN;
  progress('Running the tests');
  const tests = runner ? await gradeTests(own, sources, runner) : NOT_RUN;
  const score = scoreOf({ ...read, importable, tests_pass: tests }, stubs.length);
  return { ...score, stubs, testPassRatio: tests.passRatio };
}
