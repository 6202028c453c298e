import { exitCodeOf, isActive, isBlocking, isFault } from '../gate/result.js';
import type { GateResult, JudgedFinding } from '../gate/result.js';
import { EXIT } from '../model/errors.js';
import { compareFindings } from '../model/finding.js';
import { count } from '../model/words.js';
import type { Colors } from './colors.js';
import { findingText } from './finding-text.js';
import { notesOf, type Note } from './notes.js';
import { printable } from './printable.js';
import { suppressionHint } from './suppression-hint.js';

export interface TextOptions {
  colors: Colors;
  verbose: boolean;
  seconds: number;
}

/** More than this would scroll the verdict's causes out of sight. */
const MAX_NOTES = 20;
const BLOCKED = { check: 'this commit', 'pre-push': 'this push', scan: '', history: '' };

function noteText({ isError, text, path, line }: Note, colors: Colors): string {
  const place = path === undefined ? '' : `${[path, line].filter(Boolean).join(':')}: `;
  return `${isError ? colors.red('×') : colors.yellow('!')} ${printable(place + text)}`;
}

function noteLines(result: GateResult, { colors, verbose }: TextOptions): string[] {
  const reviews = result.findings
    .filter((finding) => isActive(finding) && finding.state === 'manual-review' && !verbose)
    .map(({ path, location, message }): Note => ({
      isError: false,
      path,
      line: location.line,
      text: `review by hand: ${message}`,
    }));
  const notes = [...reviews, ...notesOf(result)];
  const isShown = (note: Note, index: number): boolean =>
    verbose || note.isError || index < MAX_NOTES;
  const lines = notes.filter(isShown).map((note) => noteText(note, colors));
  const hidden = notes.length - lines.length;
  return hidden > 0
    ? [...lines, `  and ${count(hidden, 'more warning')}, which --verbose lists`]
    : lines;
}

function verdict(result: GateResult, blocking: number): string {
  const { findings, mode, config } = result;
  const faults = findings.filter(isFault);
  const old = faults.filter(
    ({ suppressed }) => suppressed === 'baseline' || suppressed === 'parent',
  ).length;
  const minor = faults.filter(isActive).length - blocking;
  const isHook = BLOCKED[mode] !== '';
  const noun = isHook || old > 0 ? 'new finding' : 'finding';
  const verb = blocking === 1 ? 'blocks' : 'block';
  const asides = [
    minor > 0 && `${minor} below ${config.fail_on}`,
    old > 0 && count(old, 'older one'),
  ].filter(Boolean);
  if (blocking === 0) {
    const none = minor > 0 ? 'nothing blocks' : `no ${noun}s`;
    return `${none}${asides.length > 0 ? ` (${asides.join(', ')})` : ''}.`;
  }
  const main = isHook ? `${count(blocking, noun)} ${verb} ${BLOCKED[mode]}` : count(blocking, noun);
  const others = isHook
    ? `${asides.join(' and ')} ${minor + old === 1 ? 'does' : 'do'} not`
    : `besides ${asides.join(' and ')}`;
  return `${main}${asides.length > 0 ? ` (${others})` : ''}.`;
}

function summaryLines(
  result: GateResult,
  blocking: JudgedFinding[],
  { colors, seconds }: TextOptions,
): string[] {
  const unit = result.mode === 'history' ? 'file version' : 'file';
  const effort = colors.dim(`${count(result.files, unit)}, ${seconds.toFixed(1)} s.`);
  const text = verdict(result, blocking.length);
  const [first] = blocking;
  if (first) return [`${colors.bold(text)} ${effort}`, printable(suppressionHint(first))];
  const mark = exitCodeOf(result) === EXIT.clean ? colors.green('✓') : colors.red('×');
  return [`${mark} gatepost: ${text} ${effort}`];
}

function timingLine({ timings }: GateResult, colors: Colors): string {
  const stages = [...timings].map(
    ([stage, milliseconds]) => `${stage} ${Math.round(milliseconds)} ms`,
  );
  return colors.dim(`timings: ${stages.join(', ')}`);
}

/** For someone whose commit has just been refused. A clean run is one line. */
export function gateText(result: GateResult, options: TextOptions): string {
  const { colors, verbose } = options;
  const blocks = (finding: JudgedFinding): boolean => isBlocking(finding, result.config);
  const shown = result.findings
    .filter((finding) => verbose || (isActive(finding) && isFault(finding)))
    .sort(compareFindings);
  const ending = [
    ...noteLines(result, options),
    ...(verbose ? [timingLine(result, colors)] : []),
    ...summaryLines(result, shown.filter(blocks), options),
  ];
  const blocksOfText = shown.map((finding) =>
    findingText(finding, blocks(finding), result.mode, colors),
  );
  return [...blocksOfText, ending.join('\n')].join('\n\n');
}
