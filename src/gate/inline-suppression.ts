import { groupBy, unique } from '../model/collections.js';
import { CHECK_NAMES } from '../model/finding.js';
import type { Analysis } from './analysis.js';
import { DIRECTIVES, type Directive } from './directives.js';
import type { Engine } from './engine.js';
import type { JudgedFinding, StaleSuppression } from './result.js';
import { checkOfRule, matchesRule } from './rule-glob.js';

/** A comment for a check that did not run may well be needed. */
function wasChecked(engine: Engine, glob: string): boolean {
  const names = /^[^/*]+\//.test(glob) ? [checkOfRule(glob)] : CHECK_NAMES;
  return names.every((name) => engine.checks.some((check) => check.name === name));
}

/** Marks the findings that the directive covers, and returns its rules that cover none. */
function apply(directive: Directive, findings: readonly JudgedFinding[]): string[] {
  if (directive.rules.length === 0) return [''];
  return directive.rules.filter((glob) => {
    const covered = findings.filter((finding) => matchesRule(glob, finding.ruleId));
    for (const finding of covered) finding.suppressed = 'inline';
    return covered.length === 0;
  });
}

/** Marks the findings that a comment covers, and returns the unused comments of `files`. */
export async function suppressInline(
  { view, engine }: Analysis,
  findings: readonly JudgedFinding[],
  files: readonly string[],
): Promise<StaleSuppression[]> {
  const byLine = groupBy(findings, ({ path, location }) => `${location.line} ${path}`);
  const paths = unique([...files, ...findings.map((finding) => finding.path)]);
  const directives = await view.facts.getAll(DIRECTIVES, paths);
  const stale: StaleSuppression[] = [];
  paths.forEach((path, index) => {
    for (const directive of directives[index] ?? []) {
      const unused = apply(directive, byLine.get(`${directive.target} ${path}`) ?? []);
      if (!directive.mustApply || index >= files.length) continue;
      for (const ruleId of unused.filter((glob) => wasChecked(engine, glob))) {
        stale.push({ source: 'inline', path, line: directive.line, ruleId });
      }
    }
  });
  return stale;
}
