// Decides which findings are repaired, and which are left to the user.
import type { Analysis } from '../../gate/analysis.js';
import type { Policy } from '../../gate/policy.js';
import { UsageError } from '../../model/errors.js';
import { compareFindings, type Finding } from '../../model/finding.js';
import { editedFiles, firstOverlap } from './edits.js';
import { objectionTo } from './proof.js';
import { propose, type Manual, type Proposal } from './propose.js';
import type { FileEdit } from './repair.js';

export const FIX_MODES = ['safe', 'all', 'manual-only-explain'] as const;

export type FixMode = (typeof FIX_MODES)[number];

export interface Plan {
  fixes: Proposal[];
  manual: Manual[];
}

export const editsOf = (fixes: readonly Proposal[]): FileEdit[] =>
  fixes.flatMap(({ edits }) => edits);

async function objectionToAll(
  analysis: Analysis,
  fixes: readonly Proposal[],
): Promise<string | undefined> {
  const contents = await editedFiles(analysis.view.project(), editsOf(fixes));
  return objectionTo(
    analysis,
    contents,
    fixes.map(({ finding }) => finding),
  );
}

/** Keeps the repairs that a new scan bears out. They are tried singly only if they fail together. */
async function prove(analysis: Analysis, proposals: Proposal[]): Promise<Plan> {
  const edits = editsOf(proposals);
  const holdTogether =
    edits.length === 0 ||
    (!firstOverlap(edits, edits) && !(await objectionToAll(analysis, proposals)));
  if (holdTogether) return { fixes: proposals, manual: [] };
  const plan: Plan = { fixes: [], manual: [] };
  for (const proposal of proposals) {
    const reason = await objectionToAll(analysis, [proposal]);
    if (reason) plan.manual.push({ finding: proposal.finding, reason });
    else plan.fixes.push(proposal);
  }
  return plan;
}

function overlapError(earlier: Finding, later: Finding): UsageError {
  const [first, second] = [earlier, later].map(({ ruleId }) => `--only ${ruleId}`);
  const place = `${later.path}:${later.location.line}`;
  return new UsageError(
    `Two repairs overlap at ${place}, so nothing was changed. Run fix with \`--write ${first}\`, and then with \`--write ${second}\`.`,
  );
}

/** `--only` cannot part two repairs of one rule, so there the later one waits for another run. */
function withoutOverlaps(proved: readonly Proposal[]): Plan {
  const plan: Plan = { fixes: [], manual: [] };
  for (const proposal of proved) {
    const { finding, edits } = proposal;
    const rival = plan.fixes.find((fix) => firstOverlap(edits, fix.edits))?.finding;
    if (rival && rival.ruleId !== finding.ruleId) throw overlapError(rival, finding);
    if (rival)
      plan.manual.push({ finding, reason: 'it overlaps another repair: run fix again after that' });
    else plan.fixes.push(proposal);
  }
  return plan;
}

export async function planFixes(
  analysis: Analysis,
  policy: Policy,
  findings: readonly Finding[],
  mode: FixMode,
): Promise<Plan> {
  const { proposals, manual } = await propose(analysis, policy, findings);
  const proved = await prove(analysis, proposals);
  const isHeld = ({ safety }: Proposal): boolean => mode === 'safe' && safety === 'unsafe';
  const held = proved.fixes.filter(isHeld).map(({ finding }) => ({
    finding,
    reason: 'its repair changes behaviour: --mode all makes it',
  }));
  const wanted = mode === 'manual-only-explain' ? [] : proved.fixes.filter((fix) => !isHeld(fix));
  const { fixes, manual: waiting } = withoutOverlaps(wanted);
  const left = [...manual, ...proved.manual, ...held, ...waiting];
  return { fixes, manual: left.sort((one, other) => compareFindings(one.finding, other.finding)) };
}
