import type { Finding } from '../../model/finding.js';
import type { CheckSettings } from '../../model/settings.js';
import { isGenerated } from '../../syntax/generated-paths.js';
import { isScript } from '../../syntax/languages.js';
import { isModule, moduleFacts } from '../../syntax/module-facts.js';
import type { Project } from '../../syntax/project.js';
import type { Check, Outcome, ParseAttempt } from '../check.js';
import { loadTiers } from './tiers.js';
import { isSubject, judge, type Law, type Violation } from './violations.js';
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
  const subjects = async (project: Project): Promise<string[]> =>
    project.filesUnder('').filter((path) => isSubject(law, project, path));
  return {
    name: 'tiers',
    reach: 'imports',
    factKinds: [{ ...moduleFacts, appliesTo: mayBeSubject }],
    subjects,
    affected: ({ after }) => subjects(after),
    examine: (path, project) => examine(law, project, path),
    warnings: (project) => emptyLayerWarnings(law, project),
  };
}
