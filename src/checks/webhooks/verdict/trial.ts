import type { Program } from '../engine/machine.js';
import { startUpLeaks } from '../engine/observe.js';
import { isSignatureOrigin, originsOf } from '../engine/origins.js';
import type { Scenario } from '../engine/run.js';
import type { Leak, Verification, Work } from '../engine/trace.js';
import { probeAgain, type Probe } from './probe.js';
import { workFinder, type WorkFinder } from './work.js';
import { offeredTo } from '../engine/verify.js';

/** A request that got as far as the work. */
export interface Breach {
  work: Work;
  probe: Probe;
}

/** Tries other requests on a handler, and sees whether they reach what the genuine one did. */
export class Trial {
  readonly leaks: Leak[];
  /** Checks that only a request which failed the first one reaches, as with an older secret. */
  readonly fallbacks: Verification[] = [];
  /** The settings that the checks take their keys from. */
  readonly secrets: string[];
  readonly headers = new Set<string>();
  readonly testedSettings = new Set<string>();
  readsEnvironment = false;
  /** The names that any request has seen the environment compared with. */
  readonly environments = new Set<string>();
  /** A request on which the budget ran out. */
  exhausted?: Probe;
  private readonly findWork: WorkFinder;

  constructor(
    private readonly program: Program,
    readonly genuine: Probe,
  ) {
    this.leaks = [...genuine.trace.leaks, ...genuine.run.slot(startUpLeaks)];
    const { run, trace } = genuine;
    const keys = originsOf(run, ...trace.verifications.flatMap(({ key }) => key ?? []));
    this.secrets = keys.flatMap((origin) => (origin.kind === 'setting' ? [origin.name] : []));
    this.findWork = workFinder(genuine);
    this.note(genuine);
  }

  /** What a request reads only once a check has failed, as in `!isSigned && isLive`, counts too. */
  private note({ run, trace }: Probe): void {
    this.readsEnvironment ||= run.readsEnvironment;
    for (const name of run.environments) this.environments.add(name);
    for (const name of trace.testedSettings) this.testedSettings.add(name);
    for (const name of [...trace.signs.headers, ...trace.sharedSigns.headers])
      this.headers.add(name);
  }

  private noteFallbacks({ run, trace, scenario }: Probe): void {
    // With a header left out, any constant counts as the offered signature, even a `typeof` name.
    if (scenario.absentHeaders) return;
    for (const check of trace.verifications) {
      const isKnown = [...this.genuine.trace.verifications, ...this.fallbacks].some(
        ({ at }) => at === check.at,
      );
      const isOffered = offeredTo(run, check).some(isSignatureOrigin);
      if (!isKnown && isOffered && check.method === 'digest') this.fallbacks.push(check);
    }
  }

  async send(scenario: Partial<Scenario>): Promise<Breach | undefined> {
    const probe = await probeAgain(this.program, this.genuine, {
      isForged: true,
      secrets: this.secrets,
      ...scenario,
    });
    if (probe) this.note(probe);
    // A program that refuses to start in this scenario takes no request.
    if (!probe || (probe.run.hasCrashed && !this.genuine.run.hasCrashed)) return undefined;
    if (probe.exhaustedAt) this.exhausted ??= probe;
    if (!scenario.environment) this.leaks.push(...probe.trace.leaks);
    this.noteFallbacks(probe);
    const work = this.findWork(probe.trace);
    return work && { work, probe };
  }
}
