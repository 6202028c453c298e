import type { Span } from '../../../syntax/flow/form.js';
import type { Program } from '../engine/machine.js';
import { originsOf } from '../engine/origins.js';
import type { Scenario } from '../engine/run.js';
import type { Leak, Verification, Work } from '../engine/trace.js';
import { probeAgain, type Probe } from './probe.js';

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
  /** The names that any request has seen the environment compared with. */
  readonly environments = new Set<string>();
  /** A request on which the budget ran out. */
  exhausted?: Probe;
  private readonly workKeys: Set<string>;
  /** Calls whose results the check needs, such as the look-up of a tenant's secret. */
  private readonly preparations: Set<Span | undefined>;

  constructor(
    private readonly program: Program,
    readonly genuine: Probe,
  ) {
    this.leaks = [...genuine.trace.leaks];
    const { run, trace } = genuine;
    const keys = originsOf(run, ...trace.verifications.flatMap(({ key }) => key ?? []));
    this.secrets = keys.flatMap((origin) => (origin.kind === 'setting' ? [origin.name] : []));
    const inputs = originsOf(
      run,
      ...trace.verifications.flatMap(({ key, signed }) => [key ?? [], signed ?? []].flat()),
    );
    this.preparations = new Set(
      inputs.map((origin) => (origin.kind === 'mark' ? origin.at : undefined)),
    );
    this.workKeys = new Set(
      [...trace.accepted].filter(({ at }) => !this.preparations.has(at)).map(({ key }) => key),
    );
  }

  /** A handler that does no work yet is judged as if its last step were work. */
  private workIn({ trace }: Probe): Work | undefined {
    const work = trace.works
      .filter(({ at }) => !this.preparations.has(at))
      .find((one) => trace.accepted.has(one) || this.workKeys.has(one.key));
    if (work ?? this.workKeys.size > 0) return work;
    const last = this.genuine.trace.steps.at(-1);
    return trace.steps.find(({ key }) => key === last?.key);
  }

  private noteFallbacks({ trace, scenario }: Probe): void {
    // With a header left out, any constant counts as the offered signature, even a `typeof` name.
    if (scenario.absentHeaders) return;
    for (const check of trace.verifications) {
      const isKnown = [...this.genuine.trace.verifications, ...this.fallbacks].some(
        ({ at }) => at === check.at,
      );
      if (!isKnown && check.method === 'digest') this.fallbacks.push(check);
    }
  }

  async send(scenario: Partial<Scenario>): Promise<Breach | undefined> {
    const probe = await probeAgain(this.program, this.genuine, {
      isForged: true,
      secrets: this.secrets,
      ...scenario,
    });
    for (const name of probe?.run.environments ?? []) this.environments.add(name);
    // A program that refuses to start in this scenario takes no request.
    if (!probe || (probe.run.hasCrashed && !this.genuine.run.hasCrashed)) return undefined;
    if (probe.exhaustedAt) this.exhausted ??= probe;
    if (!scenario.environment) this.leaks.push(...probe.trace.leaks);
    this.noteFallbacks(probe);
    const work = this.workIn(probe);
    return work && { work, probe };
  }
}
