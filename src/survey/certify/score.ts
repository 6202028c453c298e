import { AXES, COMPONENTS, type AxisName, type Component, type Grade } from './axes.js';

export interface Axis extends Grade {
  name: AxisName;
  points: number;
  weight: number;
}

export interface Score {
  score: number;
  isPass: boolean;
  axes: Axis[];
  components: Record<Component, number>;
  /** Zero or less. */
  stubPenalty: number;
}

const PASS_MARK = 75;
const POINTS_PER_STUB = 8;
const MAX_STUB_PENALTY = 40;

const sumOf = (axes: Axis[]): number => axes.reduce((sum, { points }) => sum + points, 0);

export function scoreOf(grades: Record<AxisName, Grade>, stubCount: number): Score {
  const axes = (Object.keys(AXES) as AxisName[]).map((name): Axis => {
    const { weight } = AXES[name];
    const { failure, skipped, points = 0 } = grades[name];
    return { name, weight, failure, skipped, points: failure ? points : weight };
  });
  const components = COMPONENTS.map((component) => {
    return [component, sumOf(axes.filter(({ name }) => AXES[name].component === component))];
  });
  const stubPenalty = 0 - Math.min(MAX_STUB_PENALTY, stubCount * POINTS_PER_STUB);
  const score = Math.max(0, sumOf(axes) + stubPenalty);
  return {
    score,
    isPass: score >= PASS_MARK && axes.every(({ failure }) => !failure),
    axes,
    components: Object.fromEntries(components) as Record<Component, number>,
    stubPenalty,
  };
}
