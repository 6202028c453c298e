import type { Check } from '../check.js';

export function createCheck(): Check {
  return {
    name: 'webhooks',
    reach: 'project',
    factKinds: [],
    subjects: async () => [],
    affected: async () => [],
    examine: async () => ({ findings: [] }),
  };
}
