export const COMPONENTS = ['structural', 'runtime', 'behavioral', 'operational'] as const;

export type Component = (typeof COMPONENTS)[number];

/** In the order of the report. The weights add up to 100. */
export const AXES = {
  documentation: { component: 'structural', weight: 10 },
  tier_layout: { component: 'structural', weight: 10 },
  wire_clean: { component: 'structural', weight: 10 },
  tests_present: { component: 'structural', weight: 5 },
  importable: { component: 'runtime', weight: 25 },
  tests_pass: { component: 'behavioral', weight: 30 },
  ci_workflow: { component: 'operational', weight: 5 },
  changelog: { component: 'operational', weight: 5 },
} as const satisfies Record<string, { component: Component; weight: number }>;

export type AxisName = keyof typeof AXES;

export interface Failure {
  problem: string;
  fix: string;
}

/** What was seen on one axis. */
export interface Grade {
  /** Without one, the axis earns its whole weight. */
  failure?: Failure;
  /** What a failed axis earns all the same. */
  points?: number;
  /** What could not be tried, for want of a tool. */
  skipped?: string[];
}

export function gradeOf(isOk: boolean, problem: string, fix: string): Grade {
  return isOk ? {} : { failure: { problem, fix } };
}
