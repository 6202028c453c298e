import { loadCheck } from '../../src/checks/registry.js';
import type { CheckName } from '../../src/model/finding.js';
import { memorySnapshot } from '../../src/model/memory-snapshot.js';
import type { CheckSettings } from '../../src/model/settings.js';
import { projectOf } from '../../src/syntax/snapshot-view.js';
import type { Files } from './sandbox.js';

export const DEFAULT_SETTINGS: CheckSettings = {
  tiers: { allow_type_imports: false, cycles: false },
  secrets: { custom: [], allow: [] },
  webhooks: { providers: [], verifiers: [] },
  includeTests: false,
};

/** Runs one check over files in memory, with no git, cache or suppression. */
export async function examine(name: CheckName, files: Files, settings?: Partial<CheckSettings>) {
  const check = await loadCheck(name, { ...DEFAULT_SETTINGS, ...settings });
  const project = projectOf(memorySnapshot(files));
  const subjects = await check.subjects(project);
  const outcomes = await Promise.all(subjects.map((subject) => check.examine(subject, project)));
  return {
    findings: outcomes.flatMap((outcome) => outcome.findings),
    handlers: outcomes.flatMap((outcome) => outcome.handlers ?? []),
    parsed: outcomes.flatMap((outcome) => outcome.parsed ?? []),
  };
}
