// Turns verdicts into findings, which are cached and printed and so hold no text of a secret.
import type { Finding, Handler, Identity, Place } from '../../model/finding.js';
import { hashSecret } from '../../model/hash.js';
import { maskTokens } from '../../model/mask.js';
import type { CheckSettings } from '../../model/settings.js';
import type { Span } from '../../syntax/flow/form.js';
import type { Project } from '../../syntax/project.js';
import type { Outcome } from '../check.js';
import { analyse } from './analyse.js';
import { languageNameOf } from './candidates.js';
import { RULES } from './rules.js';
import type { Fault } from './verdict/fault.js';
import type { Verdict } from './verdict/judge.js';

async function placeOf(project: Project, { path, start }: Span): Promise<Place> {
  const file = await project.source(path);
  return { path, location: file?.lines.locate(start) ?? { line: 1, col: 1 } };
}

function identityOf(verdict: Verdict, { secret, at }: Fault): Identity {
  if (secret !== undefined) return { kind: 'secret', value: hashSecret(secret), path: at?.path };
  return { kind: 'route', value: maskTokens(verdict.route ?? verdict.name ?? '') };
}

export async function findingOf(
  project: Project,
  verdict: Verdict,
  fault: Fault,
): Promise<Finding> {
  const { provider, framework, state } = verdict;
  const rule = RULES[fault.kind];
  const cause =
    fault.at && fault.at.path !== verdict.at.path ? await placeOf(project, fault.at) : undefined;
  const place = await placeOf(project, cause ? verdict.at : (fault.at ?? verdict.at));
  const message = maskTokens(fault.message);
  return {
    ...place,
    check: 'webhooks',
    ruleId: `${provider.id}/${fault.kind}`,
    severity: fault.severity ?? rule.severity,
    identity: identityOf(verdict, fault),
    message: cause ? `${message} See ${cause.path}:${cause.location.line}.` : message,
    fix: rule.remedy({
      provider,
      framework,
      language: languageNameOf(verdict.at.path) ?? 'javascript',
    }),
    docs: provider.docs,
    provider: provider.id,
    state,
    ...(cause && { related: [cause] }),
  };
}

async function handlerOf(
  project: Project,
  { at, route, framework, provider, state }: Verdict,
): Promise<Handler> {
  const place = await placeOf(project, at);
  return {
    ...place,
    route: route === undefined ? null : maskTokens(route),
    framework,
    provider: provider.id,
    state,
  };
}

export async function examine(
  subject: string,
  project: Project,
  settings: CheckSettings,
): Promise<Outcome> {
  const { verdicts, parsed } = await analyse(subject, project, settings);
  const findings = verdicts.flatMap((verdict) =>
    verdict.faults.map((fault) => findingOf(project, verdict, fault)),
  );
  return {
    findings: await Promise.all(findings),
    handlers: await Promise.all(verdicts.map((verdict) => handlerOf(project, verdict))),
    parsed,
  };
}
