import type { Finding } from '../../model/finding.js';
import type { CheckSettings } from '../../model/settings.js';
import { isGenerated } from '../../syntax/generated-paths.js';
import { isScript } from '../../syntax/languages.js';
import { mentionFacts, starMarker } from '../../syntax/mentions.js';
import { isModule, moduleFacts } from '../../syntax/module-facts.js';
import type { Project } from '../../syntax/project.js';
import type { Check, Outcome, ParseAttempt } from '../check.js';
import { affectedBy } from './affected.js';
import { loadTiers } from './tiers.js';
import { judge, subjectsOf, type Law, type Violation } from './violations.js';
import { emptyLayerWarnings, fixFor, messageFor } from './wording.js';

function toFinding(violation: Violation): Finding {
  return {
    check: 'tiers',
    ruleId: violation.rule,
    severity: 'high',
    path: violation.path,
    location: violation.location,
    identity: { kind: 'target', value: violation.target },
    message: messageFor(violation),
    fix: fixFor(violation),
  };
}

async function parseAttempts(project: Project, path: string): Promise<ParseAttempt[]> {
  const facts = await project.facts(moduleFacts, path);
  const isCountedByRunner = isScript(path) && !isGenerated(path);
  if (!facts || isCountedByRunner) return [];
  return [facts.error === undefined ? { path } : { path, error: facts.error }];
}

async function examine(law: Law, project: Project, path: string): Promise<Outcome> {
  const { violations } = await judge(law, project, path);
  return { findings: violations.map(toFinding), parsed: await parseAttempts(project, path) };
}

export async function createCheck({ tiers: settings }: CheckSettings): Promise<Check> {
  const tiers = await loadTiers(settings);
  const law = { tiers, settings };
  const mayBeSubject = (path: string): boolean =>
    isModule(path) && (tiers.mayHaveTier(path) || (settings.cycles && !isGenerated(path)));
  return {
    name: 'tiers',
    reach: 'imports',
    factKinds: [
      { ...moduleFacts, appliesTo: mayBeSubject },
      { ...mentionFacts, appliesTo: mayBeSubject },
      // Only `affected` asks for it, and only about untiered files, so it is not extracted ahead.
      { ...starMarker, appliesTo: () => false },
    ],
    subjects: async (project) => subjectsOf(law, project),
    affected: (change) => affectedBy(law, change),
    examine: (path, project) => examine(law, project, path),
    warnings: (project) => emptyLayerWarnings(law, project),
  };
}
