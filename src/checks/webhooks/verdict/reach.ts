// A function that takes a request is no handler of its own if a route leads to it.
import { nameOf } from '../../../model/paths.js';
import type { CheckSettings } from '../../../model/settings.js';
import type { Span } from '../../../syntax/flow/form.js';
import type { Project } from '../../../syntax/project.js';
import { languageNameOf } from '../candidates.js';
import type { Language } from '../engine/run.js';
import { subjectsOf } from '../subjects.js';
import { probeAll, type Probe } from './probe.js';
import { programFor } from './program.js';

const keyOf = ({ path, start }: Span): string => `${path}:${start}`;

/** The functions and checks that requests to the routes of a file go through. */
function reachOf(
  project: Project,
  language: Language,
  settings: CheckSettings,
  subject: string,
): Promise<Set<string>> {
  return project.memo(`webhooks-reach ${subject}`, async (inner) => {
    const probes = await probeAll(await programFor(subject, inner, language, settings), subject);
    const entered = (Array.isArray(probes) ? probes : []).flatMap(({ route, trace }) =>
      [...trace.entered, ...trace.verifications].filter(
        ({ at }) => !route.isUnrouted || at !== route.at,
      ),
    );
    return new Set(entered.map(({ at }) => keyOf(at)));
  });
}

/** Files that name the function or its file come first, so that the others are seldom run. */
async function likeliestFirst(project: Project, paths: string[], probe: Probe): Promise<string[]> {
  const stem = nameOf(probe.route.at.path).replace(/\.\w+$/, '');
  const words = [`/${stem}`, probe.handler?.name ?? stem];
  const ranked: { path: string; mentions: number }[] = [];
  for (const path of paths) {
    const text = (await project.source(path))?.text ?? '';
    ranked.push({ path, mentions: words.filter((word) => text.includes(word)).length });
  }
  return ranked.sort((left, right) => right.mentions - left.mentions).map(({ path }) => path);
}

export async function isReached(
  project: Project,
  settings: CheckSettings,
  probe: Probe,
): Promise<boolean> {
  const { language } = probe.run;
  const subjects = await subjectsOf(project, settings);
  const alike = subjects.filter((path) => languageNameOf(path) === language.name);
  for (const subject of await likeliestFirst(project, alike, probe)) {
    const reach = await reachOf(project, language, settings, subject);
    if (reach.has(keyOf(probe.route.at))) return true;
  }
  return false;
}
