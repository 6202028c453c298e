import { EXIT, type ExitCode } from '../model/errors.js';
import type { Checkout } from './checkout/checkout.js';
import { reportOf, type ReadinessReport } from './result.js';
import type { Examined } from './run-checks.js';

/** A report, with what its text form needs besides. */
export interface Inspection {
  report: ReadinessReport;
  /** Each package's name, by the folder that the results give. */
  names: ReadonlyMap<string, string | undefined>;
}

export function inspectionOf({ root, packages }: Checkout, examined: Examined[]): Inspection {
  return {
    report: reportOf(examined.map(({ result }) => result)),
    names: new Map([root, ...packages].map(({ label, name }) => [label, name])),
  };
}

export function exitCodeOfReport({ summary }: ReadinessReport): ExitCode {
  return summary.fail > 0 ? EXIT.findings : EXIT.clean;
}
