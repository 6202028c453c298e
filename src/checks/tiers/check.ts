import type { Check } from '../check.js';

export function createCheck(): Check {
  return {
    name: 'tiers',
    reach: 'imports',
    factKinds: [],
    subjects: async () => [],
    affected: async () => [],
    examine: async () => ({ findings: [] }),
  };
}
