import { FIVE_TIERS } from '../../checks/tiers/tiers.js';
import { unique } from '../../model/collections.js';
import type { Skipped } from '../../model/finding.js';
import { isInside, joinPaths } from '../../model/paths.js';
import { count } from '../../model/words.js';
import { languageOf } from '../../syntax/languages.js';
import type { Project } from '../../syntax/project.js';
import { parseProblemOf } from '../parse-problem.js';
import { isProductCode } from '../roles.js';
import { isPython, relativePath } from '../source-paths.js';
import type { Survey } from '../survey.js';
import { tally } from '../tally.js';
import type { OutlineSymbol } from './outline.js';
import { placeFiles } from './place-files.js';

export interface ReconSymbol extends OutlineSymbol {
  path: string;
  language: string;
  tier: string;
  rationale: string;
}

/** Paths are relative to the surveyed folder. */
export interface Recon {
  /** Counts of files. */
  languages: Record<string, number>;
  primaryLanguage: string | undefined;
  /** Counts of symbols. */
  tiers: Record<string, number>;
  effects: Record<string, number>;
  symbols: ReconSymbol[];
  unparsed: Skipped[];
  recommendations: string[];
}

const LANGUAGES = ['python', 'javascript', 'typescript'];
const EFFECTS = ['pure', 'state', 'io'];
const MAX_IO_SHARE = 0.3;

/** A component counts as the language of its scripts. */
async function reportedLanguage(project: Project, path: string): Promise<string> {
  const language = languageOf(path) ?? '';
  if (language !== 'component') return language;
  const text = (await project.source(path))?.text ?? '';
  const isTyped = path.endsWith('.astro') || /\slang\s*=\s*["']?(?:tsx?|typescript)\b/.test(text);
  return isTyped ? 'typescript' : 'javascript';
}

function tiersOf(symbols: ReconSymbol[], { tierNames }: Survey): Record<string, number> {
  return tally(
    tierNames,
    symbols.map(({ tier }) => tier),
  );
}

function adviceOnUntiered(symbols: ReconSymbol[], survey: Survey): string | false {
  const { length } = unique(symbols.map(({ path }) => path)).filter((path) => {
    return !isPython(path) && survey.tierOf(joinPaths(survey.scope, path)) === undefined;
  });
  const remedy = survey.hasOwnLayers
    ? 'Add their folders to tiers.layers.'
    : 'Sort them with `gatepost auto`, or make tiers of your folders with `gatepost recon --infer-layers`.';
  return length > 0 && `${count(length, 'JS/TS file is', 'JS/TS files are')} untiered. ${remedy}`;
}

function adviceOnShape(tiers: Record<string, number>): (string | false)[] {
  const [, functions = 0, , , entryPoints = 0] = FIVE_TIERS.map((tier) => tiers[tier]);
  return [
    entryPoints > functions &&
      'a4 outnumbers a1. Move logic out of the entry points, into pure functions.',
    functions === 0 && 'a1 is empty. Extract pure functions, which are the easiest code to test.',
  ];
}

function adviceOnIo(symbols: ReconSymbol[]): string | false {
  const share = symbols.filter(({ effects }) => effects.includes('io')).length / symbols.length;
  return (
    share > MAX_IO_SHARE &&
    `${Math.round(100 * share)}% of the symbols do io. Keep I/O at the edges, and pass the rest plain values.`
  );
}

/** Tests, configs and examples are left out: a test of an entry point would count as one. */
function recommendationsOn(all: ReconSymbol[], survey: Survey): string[] {
  const symbols = all.filter(({ path }) => isProductCode(path));
  if (symbols.length === 0) return [];
  const advice = [
    adviceOnUntiered(symbols, survey),
    ...(survey.hasOwnLayers ? [] : adviceOnShape(tiersOf(symbols, survey))),
    adviceOnIo(symbols),
  ];
  return advice.filter((text) => text !== false).sort();
}

export async function reconOf(survey: Survey): Promise<Recon> {
  const { project, scope } = survey;
  const placed = await placeFiles(survey);
  const paths = survey.sources.filter((path) => isInside(path, scope));
  const [symbols, unparsed, fileLanguages]: [ReconSymbol[], Skipped[], string[]] = [[], [], []];
  for (const source of paths) {
    const path = relativePath(scope, source);
    const language = await reportedLanguage(project, source);
    const file = placed.get(source);
    fileLanguages.push(language);
    if (!file) {
      unparsed.push({ path, reason: (await parseProblemOf(project, source)) ?? 'it is not text' });
      continue;
    }
    const { tier, rationale, outline } = file;
    for (const symbol of outline.symbols.toSorted((left, right) => left.line - right.line)) {
      symbols.push({ ...symbol, path, language, tier, rationale });
    }
  }
  const languages = tally(LANGUAGES, fileLanguages);
  const most = Math.max(1, ...Object.values(languages));
  const effects = symbols.flatMap((symbol) => symbol.effects);
  return {
    languages,
    primaryLanguage: LANGUAGES.findLast((language) => languages[language] === most),
    tiers: tiersOf(symbols, survey),
    effects: tally(EFFECTS, effects),
    symbols,
    unparsed,
    recommendations: recommendationsOn(symbols, survey),
  };
}
