import { secretSpans } from '../checks/secrets/redact.js';
import { groupBy, mapLimited } from '../model/collections.js';
import type { Location } from '../model/finding.js';
import { MASK, maskTokens } from '../model/mask.js';
import type { SourceFile } from '../syntax/source-file.js';
import type { Analysis } from './analysis.js';
import { isEcho } from './known-findings.js';
import type { JudgedFinding } from './result.js';

const MAX_LENGTH = 160;
const LEAD = 60;
/** Stands for one hidden character, so that columns keep their meaning until the line is cut. */
const HIDDEN = '\uffff';
const QUOTED = /(["'`])[^"'`]*(?:\1|$)/g;
const FILES_AT_ONCE = 8;

async function textWithoutSecrets({ engine }: Analysis, file: SourceFile): Promise<string> {
  const spans = await secretSpans(file, engine.settings.secrets);
  const parts: string[] = [];
  let position = 0;
  for (const { start, end } of spans.toSorted((left, right) => left.start - right.start)) {
    if (end <= position) continue;
    parts.push(file.text.slice(position, start), HIDDEN.repeat(end - Math.max(start, position)));
    position = end;
  }
  return parts.join('') + file.text.slice(position);
}

/** A long line is cut around the column. Half a token could slip past the mask, so none is left. */
function cutLine(text: string, file: SourceFile, { line, col }: Location): string {
  const [start, end] = [file.lines.startOf(line), file.lines.endOf(line)];
  const from = end - start > MAX_LENGTH ? Math.max(start, start + col - 1 - LEAD) : start;
  const to = Math.min(end, from + MAX_LENGTH);
  let cut = text.slice(from, to);
  if (from > start) cut = cut.replace(/^[\w+/=-]*/, '…');
  return to < end ? cut.replace(/[\w+/=-]*$/, '…') : cut;
}

/** Gives findings their line of source, with every secret hidden, also another finding's. */
export async function addExcerpts(
  analysis: Analysis,
  wanted: readonly JudgedFinding[],
  all: readonly JudgedFinding[],
): Promise<void> {
  // A webhook's secret may be a plain word, which only its place gives away.
  const literalPlaces = all.filter(isEcho).flatMap((echo) => [echo, ...(echo.related ?? [])]);
  const literalLines = new Set(
    literalPlaces.map(({ path, location }) => `${location.line} ${path}`),
  );
  const byFile = [...groupBy(wanted, (finding) => finding.path)];
  await mapLimited(byFile, FILES_AT_ONCE, async ([path, findings]) => {
    const file = await analysis.view.source(path);
    if (!file) return;
    const text = await textWithoutSecrets(analysis, file);
    for (const finding of findings) {
      let line = cutLine(text, file, finding.location);
      if (literalLines.has(`${finding.location.line} ${path}`)) {
        line = line.replace(QUOTED, `$1${HIDDEN}$1`);
      }
      finding.excerpt = maskTokens(line)
        .replace(/\uffff+/g, MASK)
        .trim();
    }
  });
}
