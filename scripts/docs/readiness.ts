import type { Trait } from '../../src/readiness/check.js';
import { preflightGroup } from '../../src/readiness/groups/preflight/group.js';
import { releaseGroups } from '../../src/readiness/groups/release-groups.js';
import type { ReleaseCheck, ReleaseGroup } from '../../src/readiness/release-context.js';
import { code, table } from './markdown.js';

const MARKS: Partial<Record<Trait, string>> = { publishing: 'P', runs: 'X', comprehensive: 'C' };

function row({ id, examines, unmet, traits = [], repairs }: ReleaseCheck): string[] {
  const marks = [repairs && 'F', ...traits.map((trait) => MARKS[trait])].filter(Boolean);
  return [code(id), marks.join(' '), examines, unmet];
}

function groupSection({ title, about, checks }: ReleaseGroup): string {
  const rows = table(['Check', 'Marks', 'What must hold', 'If it does not'], checks.map(row));
  return [`### ${title}`, about, rows].join('\n\n');
}

export const preflightTable = (): string => groupSection(preflightGroup({ scripts: [] }));

export const releaseTables = (): string => releaseGroups([]).map(groupSection).join('\n\n');
