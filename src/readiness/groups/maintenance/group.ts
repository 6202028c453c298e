import { hasTieredFile, loadTiers } from '../../../checks/tiers/tiers.js';
import { isActive, isFault } from '../../../gate/result.js';
import { groupBy } from '../../../model/collections.js';
import { count } from '../../../model/words.js';
import {
  findingEvidence,
  scanOf,
  sourcesOf,
  type ReleaseCheck,
  type ReleaseGroup,
} from '../../release-context.js';
import { fail, pass, skip, warn } from '../../result.js';
import { diagnosticsIn, type DiagnosticKind } from '../../running/diagnostics.js';
import { deadCode } from './dead-code.js';
import { docDrift } from './doc-drift.js';

const NEXT_STEPS: Record<DiagnosticKind, string> = {
  syntax: 'Correct the syntax first: it hides other errors.',
  module: 'Install the missing package, or correct the path of the import.',
  type: 'Correct the value or its type, starting with the first error.',
  lint: "Run the linter's own fix, then mend the rest by hand.",
};

const architecture: ReleaseCheck = {
  id: 'maintenance/architecture',
  examines: 'There is no new violation of the tiers.',
  unmet: 'fail; no tiers: skip',
  remedy: 'Move the shared code to a lower tier. `gatepost wire` shows each import.',
  byHand: 'gatepost scan --checks tiers',
  async test(_root, release) {
    const { findings, config } = await scanOf(release);
    const violations = findings.filter(
      (finding) => finding.check === 'tiers' && isActive(finding) && isFault(finding),
    );
    if (violations.length > 0)
      return fail(
        `${count(violations.length, 'import breaks', 'imports break')} the tiers.`,
        violations.map(findingEvidence),
      );
    const { layers, preset, cycles } = config.tiers;
    const hasTiers =
      layers ||
      preset ||
      cycles ||
      hasTieredFile(await loadTiers(config.tiers), sourcesOf(release));
    return hasTiers ? pass('No new import breaks the tiers.') : skip('No tiers are configured.');
  },
};

const diagnostics: ReleaseCheck = {
  id: 'maintenance/diagnostics',
  examines:
    'The build, the type check and the linter printed no message. Those that they did are sorted by kind (syntax, module, type, lint), each with a next step.',
  unmet: 'warn',
  remedy: 'Fix what the compiler and the linter report.',
  traits: ['runs'],
  byHand: 'npm run build',
  test(_root, { commands }) {
    const runs = commands.filter(({ id }) => /^run\/(?:build|typecheck|lint)$/.test(id));
    if (runs.length === 0) return skip('No compiler or linter was run.');
    // The build and the type check often say the same.
    const all = new Map(runs.flatMap(diagnosticsIn).map((each) => [JSON.stringify(each), each]));
    const byKind = groupBy(all.values(), ({ kind }) => kind);
    const kinds = (Object.keys(NEXT_STEPS) as DiagnosticKind[]).filter((kind) => byKind.has(kind));
    if (kinds.length === 0) return pass('No compiler or linter message was found.');
    return warn(
      `The tools reported: ${kinds.map((kind) => `${byKind.get(kind)?.length} ${kind}`).join(', ')}.`,
      kinds
        .flatMap((kind) => byKind.get(kind) ?? [])
        .map(({ kind, file, line, message }) => ({ file, line, detail: `${kind}: ${message}` })),
      kinds.map((kind) => NEXT_STEPS[kind]).join(' '),
    );
  },
};

export const maintenanceGroup: ReleaseGroup = {
  title: 'Maintenance',
  about:
    'These run at the same time, each for at most `maintenance_timeout` seconds. One that crashes or takes longer is unavailable, and never blocks.',
  scope: 'root',
  bestEffort: true,
  checks: [docDrift, deadCode, architecture, diagnostics],
};
