import { nameOf } from '../../model/paths.js';
import { isScript } from '../../syntax/languages.js';
import { isModule } from '../../syntax/module-facts.js';
import {
  mayConfigureResolution,
  resolutionInputs,
} from '../../syntax/packages/resolution-inputs.js';
import { PACKAGE_FILE, PROJECT_FILES } from '../../syntax/python/resolve.js';
import type { Change } from '../check.js';
import { couldLeadTo, filesMentioning, targetOf, type SpecifierFilter } from './importers.js';
import type { Tiers } from './tiers.js';

const setsPythonRoots = (path: string): boolean =>
  [PACKAGE_FILE, ...PROJECT_FILES].includes(nameOf(path));

async function changesScriptSettings({
  before,
  after,
  added,
  modified,
  removed,
}: Change): Promise<boolean> {
  for (const path of [...added, ...modified, ...removed].filter(mayConfigureResolution)) {
    const inputs = await Promise.all([before, after].map((side) => resolutionInputs(side, path)));
    if (JSON.stringify(inputs[0]) !== JSON.stringify(inputs[1])) return true;
  }
  return false;
}

/** The files that came or went and could matter. A new untiered asset can only end a dependence. */
export function comingsAndGoings(tiers: Tiers, { after, added, removed }: Change): string[] {
  const matters = (path: string): boolean =>
    isModule(path) || setsPythonRoots(path) || tiers.tierOf(after, path) !== undefined;
  return [...added.filter(matters), ...removed];
}

/** The source files with an import that leads to another file than it did, though they may be unchanged. */
export async function redirectedFiles(
  tiers: Tiers,
  change: Change,
  sources: () => readonly string[],
): Promise<string[]> {
  const { before, after } = change;
  const moved = comingsAndGoings(tiers, change);
  const allScripts = await changesScriptSettings(change);
  if (moved.length === 0 && !allScripts) return [];
  const allPython = moved.some(setsPythonRoots);
  const spellsMoved = await couldLeadTo(after, moved);
  const filter: SpecifierFilter = (file, specifier) =>
    (isScript(file) ? allScripts : allPython) || spellsMoved(file, specifier);
  return filesMentioning(
    after,
    sources(),
    filter,
    async (file, request) =>
      (await targetOf(before, file, request)) !== (await targetOf(after, file, request)),
  );
}
