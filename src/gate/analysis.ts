import type { Check, Outcome } from '../checks/check.js';
import { mapLimited, uniqueBy } from '../model/collections.js';
import type { Finding, Handler, Place } from '../model/finding.js';
import type { Snapshot } from '../model/snapshot.js';
import { Dependencies } from '../syntax/dependencies.js';
import { SnapshotView } from '../syntax/snapshot-view.js';
import { CachedFacts } from './cached-facts.js';
import type { Engine } from './engine.js';
import { guarded, TOO_DEEP } from './extract.js';
import { OutcomeStore } from './outcome-store.js';
import { matchesRule } from './rule-glob.js';

const SUBJECTS_AT_ONCE = 16;
/** Below this, following a few files' imports again is quicker than opening all stored outcomes. */
const MANY_SUBJECTS = 32;

function distinct<T extends Place>(items: T[], detailOf: (item: T) => string): T[] {
  return uniqueBy(items, (item) => JSON.stringify([item.path, item.location, detailOf(item)]));
}

const findingDetail = ({ ruleId, identity }: Finding): string => `${ruleId} ${identity.value}`;
const handlerDetail = ({ route, provider, state }: Handler): string =>
  `${route} ${provider} ${state}`;

/** One snapshot under one config. */
export class Analysis {
  readonly view: SnapshotView<CachedFacts>;

  constructor(
    readonly engine: Engine,
    readonly snapshot: Snapshot,
  ) {
    this.view = new SnapshotView(snapshot, (view) => new CachedFacts(view, engine));
  }

  /** What a check finds in these subjects, with the config's severities and in order. */
  async examine(check: Check, subjects: readonly string[]): Promise<Required<Outcome>> {
    const store = this.storeFor(check, subjects.length);
    // One after another, subjects that span the project find what the earlier ones have read.
    const atOnce = check.reach === 'project' ? 1 : SUBJECTS_AT_ONCE;
    const outcomes = await mapLimited(subjects, atOnce, (subject) =>
      this.outcomeOf(check, subject, store),
    );
    const findings = outcomes.flatMap((outcome) => outcome.findings);
    const handlers = outcomes.flatMap((outcome) => outcome.handlers ?? []);
    return {
      findings: distinct(findings, findingDetail).flatMap((finding) => this.configured(finding)),
      handlers: distinct(handlers, handlerDetail),
      parsed: outcomes.flatMap((outcome) => outcome.parsed ?? []),
    };
  }

  /** The subjects that may have a finding in one of these files. */
  async subjectsFor(check: Check, isWanted: (path: string) => boolean): Promise<readonly string[]> {
    const subjects = await check.subjects(this.view.project());
    return check.reach === 'project' ? subjects : subjects.filter(isWanted);
  }

  private storeFor(check: Check, subjects: number): OutcomeStore | undefined {
    const { cache, keepsOutcomes } = this.engine;
    const least = { file: Infinity, imports: MANY_SUBJECTS, project: 1 }[check.reach];
    if (!keepsOutcomes || subjects < least) return undefined;
    return new OutcomeStore(cache.table(`outcomes-${check.name}`), this.view, check);
  }

  private async outcomeOf(check: Check, subject: string, store?: OutcomeStore): Promise<Outcome> {
    const known = await store?.find(subject);
    if (known) return known;
    const dependencies = new Dependencies();
    const project = this.view.project(dependencies);
    const outcome = await guarded(subject, () => check.examine(subject, project));
    if (!outcome) return { findings: [], parsed: [{ path: subject, error: TOO_DEEP }] };
    await store?.keep(subject, outcome, dependencies);
    return outcome;
  }

  private configured(finding: Finding): Finding[] {
    const rules = Object.entries(this.engine.config.rules);
    const [, severity = finding.severity] =
      rules.findLast(([glob]) => matchesRule(glob, finding.ruleId)) ?? [];
    return severity === 'off' ? [] : [{ ...finding, severity }];
  }
}
