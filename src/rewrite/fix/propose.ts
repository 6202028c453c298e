// Works out a repair for each finding that may have one. Nothing is proved yet.
import { analyse } from '../../checks/webhooks/analyse.js';
import { findingOf } from '../../checks/webhooks/examine.js';
import type { Analysis } from '../../gate/analysis.js';
import type { Policy } from '../../gate/policy.js';
import { groupBy } from '../../model/collections.js';
import type { Finding } from '../../model/finding.js';
import { distinctEdits, editedFiles, firstOverlap } from './edits.js';
import { decline, Declined, type Cause, type Repair } from './repair.js';
import { hasRepairer, repairOf } from './repairs.js';

export interface Proposal extends Repair {
  finding: Finding;
}

export interface Manual {
  finding: Finding;
  /** Why it was left alone, where its rule has a repair. */
  reason?: string;
}

const keyOf = ({ ruleId, path, location, identity }: Finding): string =>
  JSON.stringify([ruleId, path, location, identity.value]);

async function subjectsWith(analysis: Analysis, wanted: readonly Finding[]): Promise<string[]> {
  const check = analysis.engine.checks.find(({ name }) => name === 'webhooks');
  if (!check || wanted.length === 0) return [];
  const keys = new Set(wanted.map(keyOf));
  const subjects: string[] = [];
  for (const subject of await check.subjects(analysis.view.project())) {
    const { findings } = await analysis.examine(check, [subject]);
    if (findings.some((finding) => keys.has(keyOf(finding)))) subjects.push(subject);
  }
  return subjects;
}

/** A finding is cached and so holds no syntax: its handler is analysed again. */
async function causesByFinding(
  analysis: Analysis,
  findings: readonly Finding[],
): Promise<Map<string, { cause: Cause }[]>> {
  const { engine, view } = analysis;
  const project = view.project();
  const causes: { key: string; cause: Cause }[] = [];
  for (const subject of await subjectsWith(analysis, findings)) {
    for (const verdict of (await analyse(subject, project, engine.settings)).verdicts) {
      for (const fault of verdict.faults) {
        const key = keyOf(await findingOf(project, verdict, fault));
        causes.push({ key, cause: { project, verdict, fault } });
      }
    }
  }
  return groupBy(causes, ({ key }) => key);
}

async function checkedRepair(
  cause: Cause,
  mayEdit: (path: string) => boolean,
): Promise<Repair | undefined> {
  const repair = await repairOf(cause);
  if (!repair) return undefined;
  const edits = distinctEdits(repair.edits);
  if (!edits.every(({ path }) => mayEdit(path)))
    decline('it needs a change in a file that is out of scope');
  if (firstOverlap(edits, edits)) decline('its edits overlap');
  await editedFiles(cause.project, edits);
  return { ...repair, edits };
}

export async function propose(
  analysis: Analysis,
  policy: Policy,
  findings: readonly Finding[],
): Promise<{ proposals: Proposal[]; manual: Manual[] }> {
  const mayEdit = (path: string): boolean =>
    analysis.engine.isReported(path) && !policy.isIgnored(path);
  const mechanical = findings.filter(({ ruleId }) => hasRepairer(ruleId));
  const causes = await causesByFinding(analysis, mechanical);
  const proposals: Proposal[] = [];
  const manual: Manual[] = [];
  for (const finding of findings) {
    const cause = causes.get(keyOf(finding))?.[0]?.cause;
    try {
      const repair = cause && (await checkedRepair(cause, mayEdit));
      if (repair) proposals.push({ finding, ...repair });
      else manual.push({ finding });
    } catch (error) {
      if (!(error instanceof Declined)) throw error;
      manual.push({ finding, reason: error.message });
    }
  }
  return { proposals, manual };
}
