import { FIVE_TIERS } from '../../checks/tiers/tiers.js';
import type { Skipped } from '../../model/finding.js';
import { isInside } from '../../model/paths.js';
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

function adviceOnUntiered(survey: Survey, paths: string[]): string | false {
  const untiered = paths.filter((path) => {
    const isProduct = isProductCode(relativePath(survey.scope, path));
    return isProduct && !isPython(path) && survey.tierOf(path) === undefined;
  });
  const remedy = survey.hasOwnLayers
    ? 'Add their folders to tiers.layers.'
    : '`gatepost auto` sorts them into tiers, and `gatepost recon --infer-layers` makes tiers of the folders that you have.';
  const files = count(untiered.length, 'JS/TS file is', 'JS/TS files are');
  return untiered.length > 0 && `${files} untiered, so no import rule holds there. ${remedy}`;
}

function adviceOnShape(tiers: Record<string, number>): (string | false)[] {
  const [, functions = 0, , , entryPoints = 0] = FIVE_TIERS.map((tier) => tiers[tier]);
  return [
    entryPoints > functions &&
      `a4 outnumbers a1 (${entryPoints} symbols to ${functions}). Move logic out of the entry points, into pure functions.`,
    functions === 0 && 'a1 is empty. Extract pure functions, which are the easiest code to test.',
  ];
}

function adviceOnIo(io: number, total: number): string | false {
  const percent = Math.round((100 * io) / total);
  return (
    io / total > MAX_IO_SHARE &&
    `${percent}% of the symbols do io. Keep I/O at the edges, and pass the rest plain values.`
  );
}

export async function reconOf(survey: Survey): Promise<Recon> {
  const { project, scope, hasOwnLayers } = survey;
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
  const tiers = tally(
    survey.tierNames,
    symbols.map(({ tier }) => tier),
  );
  const effects = tally(
    EFFECTS,
    symbols.flatMap((symbol) => symbol.effects),
  );
  const advice = [
    adviceOnUntiered(survey, paths),
    ...(hasOwnLayers || symbols.length === 0 ? [] : adviceOnShape(tiers)),
    adviceOnIo(effects.io ?? 0, symbols.length),
  ];
  const most = Math.max(1, ...Object.values(languages));
  const primaryLanguage = LANGUAGES.findLast((language) => languages[language] === most);
  const recommendations = advice.filter((text) => text !== false).sort();
  return { languages, primaryLanguage, tiers, effects, symbols, unparsed, recommendations };
}
