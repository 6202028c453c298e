import { groupBy } from '../model/collections.js';
import type { RuleDoc } from '../model/rule-doc.js';
import type { Severity } from '../model/severity.js';
import type { Envelope, ReportedFinding, ReportedPlace } from './envelope.js';
import type { Note } from './notes.js';

const SCHEMA = 'https://json.schemastore.org/sarif-2.1.0.json';
const LEVELS = { critical: 'error', high: 'error', medium: 'warning', low: 'note', info: 'note' };
/** The scores by which GitHub's code scanning ranks an alert. */
const SECURITY_SCORES: Record<Severity, string> = {
  critical: '9.5',
  high: '8.0',
  medium: '5.5',
  low: '2.0',
  info: '0.0',
};

/** In a SARIF message, brackets make a link and braces a placeholder. */
function messageOf(text: string): { text: string } {
  return { text: text.replace(/[\\[\]]/g, '\\$&').replace(/[{}]/g, '$&$&') };
}

function artifactOf(path: string): object {
  const uri = path.split('/').map(encodeURIComponent).join('/');
  return { uri, uriBaseId: '%SRCROOT%' };
}

function locationOf({ file_path, location }: ReportedPlace, snippet = ''): object {
  const region = {
    startLine: location.line,
    startColumn: location.col,
    ...(snippet && { snippet: { text: snippet } }),
  };
  return { physicalLocation: { artifactLocation: artifactOf(file_path), region } };
}

function ruleOf(finding: ReportedFinding, doc: RuleDoc | undefined): object {
  const { rule_id: id, check, severity } = finding;
  const helpUri = doc?.docs ?? finding.docs;
  const security = { tags: ['security', check], 'security-severity': SECURITY_SCORES[severity] };
  return {
    id,
    shortDescription: { text: doc?.summary ?? id },
    fullDescription: { text: doc?.reason ?? id },
    help: { text: doc?.remedy ?? finding.fix },
    ...(helpUri && { helpUri }),
    defaultConfiguration: { level: LEVELS[doc?.severity ?? severity] },
    properties: check === 'tiers' ? { tags: ['architecture'] } : security,
  };
}

function resultOf(finding: ReportedFinding, ruleIndex: number): object {
  const { suppressed, severity, state, commit } = finding;
  const kind = suppressed?.source === 'inline' ? 'inSource' : 'external';
  return {
    ruleId: finding.rule_id,
    ruleIndex,
    level: LEVELS[severity],
    message: messageOf(`${finding.message} ${finding.fix}`),
    locations: [locationOf(finding, finding.redacted_snippet)],
    relatedLocations: finding.related.map((place, id) => ({ id, ...locationOf(place) })),
    partialFingerprints: { 'gatepost/v1': finding.finding_id },
    suppressions: suppressed ? [{ kind, justification: suppressed.source }] : [],
    properties: { severity, ...(state && { state }), ...(commit && { commit }) },
  };
}

function notificationOf({ isError, text, path }: Note): object {
  const locations = path ? [{ physicalLocation: { artifactLocation: artifactOf(path) } }] : [];
  return { level: isError ? 'error' : 'warning', message: messageOf(text), locations };
}

/** SARIF 2.1.0. */
export function sarifOf(
  { scan, engine }: Envelope,
  notes: readonly Note[],
  docs: readonly RuleDoc[],
): object {
  const docsById = new Map(docs.map((doc) => [doc.id, doc]));
  const byRule = groupBy(scan.findings, (finding) => finding.rule_id);
  const ruleIds = [...byRule.keys()];
  const rules = [...byRule].flatMap(([id, [first]]) =>
    first ? [ruleOf(first, docsById.get(id))] : [],
  );
  const run = {
    tool: { driver: { name: 'gatepost', version: engine.version, rules } },
    columnKind: 'utf16CodeUnits',
    invocations: [
      { executionSuccessful: true, toolExecutionNotifications: notes.map(notificationOf) },
    ],
    results: scan.findings.map((finding) => resultOf(finding, ruleIds.indexOf(finding.rule_id))),
  };
  return { $schema: SCHEMA, version: '2.1.0', runs: [run] };
}
