import { isActive, type GateResult, type JudgedFinding } from '../gate/result.js';
import { compareFindings } from '../model/finding.js';
import { notesOf, type Note } from './notes.js';
import { printable } from './printable.js';

const LEVELS = {
  critical: 'error',
  high: 'error',
  medium: 'warning',
  low: 'notice',
  info: 'notice',
};

type Properties = Record<string, string | number | undefined>;

const percentEncode = (character: string): string => encodeURIComponent(character);
const escapeData = (text: string): string => printable(text.replace(/[%\r\n]/g, percentEncode));
const escapeProperty = (text: string): string =>
  printable(text.replace(/[%\r\n:,]/g, percentEncode));

function annotation(level: string, properties: Properties, message: string): string {
  const pairs = Object.entries(properties)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${escapeProperty(String(value))}`);
  return `::${level} ${pairs.join(',')}::${escapeData(message)}`;
}

function findingAnnotation({
  path,
  location,
  ruleId,
  severity,
  message,
  fix,
}: JudgedFinding): string {
  return annotation(
    LEVELS[severity],
    { file: path, ...location, title: ruleId },
    `${message}\n${fix}`,
  );
}

function noteAnnotation({ isError, text, path, line }: Note): string {
  return annotation(isError ? 'error' : 'warning', { file: path, line, title: 'gatepost' }, text);
}

/** Workflow commands, which GitHub Actions shows on the lines that they name. */
export function githubAnnotations(result: GateResult): string[] {
  const findings = result.findings
    .filter(
      (finding) =>
        isActive(finding) && (finding.severity !== 'info' || finding.state === 'manual-review'),
    )
    .sort(compareFindings);
  return [...findings.map(findingAnnotation), ...notesOf(result).map(noteAnnotation)];
}
