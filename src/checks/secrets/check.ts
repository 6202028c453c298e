import type { Check } from '../check.js';

export function createCheck(): Check {
  return {
    name: 'secrets',
    reach: 'file',
    factKinds: [],
    subjects: async () => [],
    affected: async () => [],
    examine: async () => ({ findings: [] }),
  };
}
