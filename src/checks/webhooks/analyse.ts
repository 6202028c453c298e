import type { CheckSettings } from '../../model/settings.js';
import type { Project } from '../../syntax/project.js';
import type { ParseAttempt } from '../check.js';
import { isTestPath } from './candidates.js';
import { GENERIC } from './catalog/index.js';
import { lowerFile } from './engine/modules.js';
import { loadLanguage } from './languages/index.js';
import { mayHoldHandler } from './subjects.js';
import { manualReview } from './verdict/fault.js';
import { identify, mayBeHandler } from './verdict/identify.js';
import { judge, type Verdict } from './verdict/judge.js';
import { probeAgain, probeAll, type Probe } from './verdict/probe.js';
import { programFor } from './verdict/program.js';
import { isReached } from './verdict/reach.js';

export interface Analysis {
  verdicts: Verdict[];
  parsed: ParseAttempt[];
}

function unanalysed(path: string, at = { path, start: 0, end: 0 }): Verdict {
  const faults = [manualReview("the program's start-up is too large for the analysis", at)];
  return {
    provider: GENERIC,
    framework: 'unknown',
    at: { path, start: 0, end: 0 },
    state: 'manual-review',
    faults,
  };
}

/** A server that does the same on every path has one handler, not one for each path it names. */
function isRepeat(probe: Probe, earlier: readonly Probe[]): boolean {
  const workOf = ({ trace }: Probe): string =>
    [...trace.accepted, ...trace.verifications].map(({ at }) => at.start).join();
  return (
    probe.scenario.path !== undefined &&
    earlier.some((other) => other.route.at === probe.route.at && workOf(other) === workOf(probe))
  );
}

/** Judges each webhook handler whose route is registered in the subject. */
export async function analyse(
  subject: string,
  project: Project,
  settings: CheckSettings,
): Promise<Analysis> {
  const language = await loadLanguage(subject);
  if (!language) return { verdicts: [], parsed: [] };
  const form = await lowerFile(project, language, subject);
  if ('error' in form) return { verdicts: [], parsed: [{ path: subject, error: form.error }] };
  const parsed = [{ path: subject }];
  const program = await programFor(subject, project, language, settings);
  const probes = await probeAll(program, subject);
  if (!Array.isArray(probes)) {
    const isLikely = await mayHoldHandler(project, subject);
    return { verdicts: isLikely ? [unanalysed(subject, probes.exhaustedAt)] : [], parsed };
  }
  const verdicts: Verdict[] = [];
  const judged: Probe[] = [];
  for (const scouted of probes.filter(mayBeHandler)) {
    const probe = await probeAgain(program, scouted, { isForged: false });
    const provider = probe && identify({ ...probe, isOnlyRoute: probes.length === 1 });
    if (!probe || !provider || isRepeat(probe, judged)) continue;
    if (probe.route.isUnrouted && (await isReached(project, settings, probe))) continue;
    judged.push(probe);
    verdicts.push(await judge(program, probe, provider));
  }
  return {
    verdicts: verdicts.filter(({ at }) => settings.includeTests || !isTestPath(at.path)),
    parsed,
  };
}
