import type { Program } from '../engine/machine.js';
import type { Scenario } from '../engine/run.js';
import type { Leak, Work } from '../engine/trace.js';
import { probeAgain, type Probe } from './probe.js';

/** A request that got as far as the work. */
export interface Breach {
  work: Work;
  probe: Probe;
}

/** Tries other requests on a handler, and sees whether they reach what the genuine one did. */
export class Trial {
  readonly leaks: Leak[];
  /** A request on which the budget ran out. */
  exhausted?: Probe;
  private readonly workKeys: Set<string>;

  constructor(
    private readonly program: Program,
    readonly genuine: Probe,
  ) {
    this.leaks = [...genuine.trace.leaks];
    this.workKeys = new Set([...genuine.trace.accepted].map(({ key }) => key));
  }

  /** A handler that does no work yet is judged as if its last step were work. */
  private workIn({ trace }: Probe): Work | undefined {
    const work = trace.works.find((one) => trace.accepted.has(one) || this.workKeys.has(one.key));
    if (work ?? this.workKeys.size > 0) return work;
    const last = this.genuine.trace.steps.at(-1);
    return trace.steps.find(({ key }) => key === last?.key);
  }

  async send(scenario: Partial<Scenario>): Promise<Breach | undefined> {
    const probe = await probeAgain(this.program, this.genuine, { isForged: true, ...scenario });
    // A program that refuses to start in this scenario takes no request.
    if (!probe || (probe.run.hasCrashed && !this.genuine.run.hasCrashed)) return undefined;
    if (probe.exhaustedAt) this.exhausted ??= probe;
    if (!scenario.environment) this.leaks.push(...probe.trace.leaks);
    const work = this.workIn(probe);
    return work && { work, probe };
  }
}
