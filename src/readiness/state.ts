import * as v from 'valibot';
import { groupBy, unique } from '../model/collections.js';
import { Disk } from './checkout/disk.js';
import { parseJson } from './checkout/document.js';
import { STATE_FOLDER } from './release-context.js';
import { groupOf, isProblem, summarize, type CheckResult } from './result.js';

export const STATE_FILE = `${STATE_FOLDER}/release-readiness.json`;

const counts = { passed: v.number(), warned: v.number(), failed: v.number(), total: v.number() };
const summarySchema = v.object({ result: v.picklist(['PASS', 'FAIL']), ...counts });
const findingSchema = v.object({
  package: v.string(),
  check: v.string(),
  file: v.optional(v.string(), ''),
  severity: v.picklist(['warn', 'fail']),
  fixable: v.boolean(),
  fixed: v.boolean(),
});
const stateSchema = v.object({
  schemaVersion: v.literal(1),
  timestamp: v.string(),
  summary: summarySchema,
  categories: v.record(v.string(), v.object({ ...counts, findings: v.array(findingSchema) })),
  milestones: v.array(
    v.object({ name: v.string(), timestamp: v.string(), summary: summarySchema }),
  ),
});

export type Totals = v.InferOutput<typeof summarySchema>;
/** A warn or a fail in one file. It has no line, so that moving code changes nothing. */
export type Item = v.InferOutput<typeof findingSchema>;
/** The part of the saved state that a later run reads. */
export type State = v.InferOutput<typeof stateSchema>;
export type Milestone = State['milestones'][number];

export interface Delta {
  /** When the earlier run was. */
  since: string;
  fixed: Item[];
  new: Item[];
  remaining: Item[];
  previous: Totals;
  current: Totals;
}

/** Undefined where there is none, or it is damaged: the run is then a fresh one. */
export function readState(disk: Disk): State | undefined {
  const result = v.safeParse(
    stateSchema,
    parseJson(STATE_FILE, disk.text(STATE_FILE) ?? '').fields,
  );
  return result.success ? result.output : undefined;
}

/** An info is no gap, so it counts as passed. A skipped check does not count. */
export function totalsOf(checks: readonly CheckResult[]): Totals {
  const { pass, info, warn, fail } = summarize(checks);
  return {
    result: fail > 0 ? 'FAIL' : 'PASS',
    passed: pass + info,
    warned: warn,
    failed: fail,
    total: pass + info + warn + fail,
  };
}

export function itemsOf(checks: readonly CheckResult[]): Item[] {
  return checks.filter(isProblem).flatMap(({ id, package: folder, status, evidence, fix }) =>
    unique(evidence.map(({ file }) => file)).map((file): Item => ({
      package: folder,
      check: id,
      file,
      severity: status === 'fail' ? 'fail' : 'warn',
      fixable: fix?.auto ?? false,
      fixed: false,
    })),
  );
}

const keyOf = (item: Item): string => JSON.stringify([item.check, item.package, item.file]);

/** The earlier items that are gone. One whose check is now skipped was not looked for. */
export function fixedItems(earlier: Item[], checks: readonly CheckResult[]): Item[] {
  const current = new Set(itemsOf(checks).map(keyOf));
  const absent = earlier.filter((item) => !current.has(keyOf(item)));
  const wasChecked = (item: Item): boolean =>
    checks.some(
      ({ id, package: folder, status }) =>
        id === item.check && folder === item.package && status !== 'skip',
    );
  return absent.filter(wasChecked).map((item) => ({ ...item, fixed: true }));
}

function openItemsOf({ categories }: State): Item[] {
  return Object.values(categories).flatMap(({ findings }) =>
    findings.filter(({ fixed }) => !fixed),
  );
}

export function deltaSince(state: State, checks: readonly CheckResult[]): Delta {
  const earlier = openItemsOf(state);
  const known = new Set(earlier.map(keyOf));
  const items = itemsOf(checks);
  return {
    since: state.timestamp,
    fixed: fixedItems(earlier, checks),
    new: items.filter((item) => !known.has(keyOf(item))),
    remaining: items.filter((item) => known.has(keyOf(item))),
    previous: state.summary,
    current: totalsOf(checks),
  };
}

/** The counts and the items of each group. `repaired` are the items that `--fix` has just settled. */
export function categoriesOf(
  checks: readonly CheckResult[],
  repaired: Item[],
): State['categories'] {
  const entries = [...groupBy(checks, ({ id }) => groupOf(id))].map(([group, ofGroup]) => {
    const { passed, warned, failed, total } = totalsOf(ofGroup);
    const findings = [
      ...itemsOf(ofGroup),
      ...repaired.filter(({ check }) => groupOf(check) === group),
    ];
    return [group, { passed, warned, failed, total, findings }] as const;
  });
  return Object.fromEntries(entries);
}
