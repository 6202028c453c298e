// The hunks of a repair, cut so that they show no secret and still apply.
import { isUtf8 } from 'node:buffer';
import { structuredPatch, type StructuredPatchHunk } from 'diff';
import { secretSpans } from '../../checks/secrets/redact.js';
import type { Finding } from '../../model/finding.js';
import { MASK } from '../../model/mask.js';
import type { SecretsSettings } from '../../model/settings.js';
import { decodeText } from '../../syntax/decode.js';
import { SourceFile } from '../../syntax/source-file.js';
import type { Rewrite } from './stage.js';

const CONTEXT_LINES = 3;
const QUOTED = /(["'`])(.*?)\1/g;
/** The marks that `structuredPatch` puts before a changed line, and before "No newline". */
const CHANGE = /^[-+\\]/;

export interface Patch {
  path: string;
  hunks: StructuredPatchHunk[];
  /** False where something had to be hidden or re-encoded, so that `git apply` would refuse it. */
  isExact: boolean;
}

export interface Secrecy {
  settings: SecretsSettings;
  /** Findings about a webhook's secret, which may be a plain word that only its place gives away. */
  literals: readonly Finding[];
}

function secretsOnLines(file: SourceFile, { literals }: Secrecy): string[] {
  const places = literals.flatMap((finding) => finding.related ?? [finding]);
  return places
    .filter(({ path }) => path === file.path)
    .flatMap(({ location }) => {
      const [literal] = file.lines
        .textOf(location.line)
        .slice(location.col - 1)
        .matchAll(QUOTED);
      return literal?.[2] ?? [];
    });
}

/** Each line of each secret, longest first. */
async function secretsIn(file: SourceFile, secrecy: Secrecy): Promise<string[]> {
  const spans = await secretSpans(file, secrecy.settings);
  return [
    ...spans.map(({ start, end }) => file.text.slice(start, end)),
    ...secretsOnLines(file, secrecy),
  ]
    .flatMap((secret) => secret.split(/[\r\n]+/).map((line) => line.trim()))
    .filter((secret) => secret !== '')
    .sort((one, other) => other.length - one.length);
}

/** git sees a byte-order mark as a part of the first line. */
function textOf(bytes: Uint8Array): string {
  const { text = '', hasBom = false } = decodeText(bytes) ?? {};
  return hasBom ? `\ufeff${text}` : text;
}

/** Cuts a hunk at the unchanged lines that must not be shown. */
function cutAround(
  hunk: StructuredPatchHunk,
  isHidden: (line: string) => boolean,
): StructuredPatchHunk[] {
  const pieces: StructuredPatchHunk[] = [];
  let { oldStart, newStart } = hunk;
  let piece: StructuredPatchHunk | undefined;
  for (const line of hunk.lines) {
    const [inOld, inNew] = [Number(/^[- ]/.test(line)), Number(/^[+ ]/.test(line))];
    if (!CHANGE.test(line) && isHidden(line)) {
      piece = undefined;
    } else {
      if (!piece)
        pieces.push((piece = { oldStart, newStart, oldLines: 0, newLines: 0, lines: [] }));
      piece.lines.push(line);
      piece.oldLines += inOld;
      piece.newLines += inNew;
    }
    oldStart += inOld;
    newStart += inNew;
  }
  return pieces.filter(({ lines }) => lines.some((line) => /^[-+]/.test(line)));
}

export async function patchOf({ path, before, after }: Rewrite, secrecy: Secrecy): Promise<Patch> {
  const secrets = await secretsIn(new SourceFile(path, before), secrecy);
  const masked = (line: string): string =>
    line.charAt(0) + secrets.reduce((text, secret) => text.replaceAll(secret, MASK), line.slice(1));
  const isLegacy = !isUtf8(before);
  const isHidden = (line: string): boolean =>
    masked(line) !== line || (isLegacy && /\P{ASCII}/u.test(line));

  const text = textOf(before);
  const whole = structuredPatch(path, path, text, textOf(after), '', '', {
    context: CONTEXT_LINES,
  });
  const hunks = whole.hunks.flatMap((hunk) => cutAround(hunk, isHidden));
  // git takes a hunk with no unchanged line after it to lie at the end of the file.
  const lastLine = text.replace(/\n$/, '').split('\n').length;
  const applies = ({ lines, oldStart, oldLines }: StructuredPatchHunk): boolean =>
    !lines.some(isHidden) && (!CHANGE.test(lines.at(-1) ?? '') || oldStart + oldLines > lastLine);
  return {
    path,
    hunks: hunks.map((hunk) => ({ ...hunk, lines: hunk.lines.map(masked) })),
    isExact: !decodeText(before)?.encoding.startsWith('utf-16') && hunks.every(applies),
  };
}
