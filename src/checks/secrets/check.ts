import type { Finding, Location } from '../../model/finding.js';
import { hashSecret } from '../../model/hash.js';
import type { FactKind } from '../../syntax/facts.js';
import type { Check } from '../check.js';
import { findSecrets } from './find-secrets.js';

interface Hit {
  rule: string;
  location: Location;
  hash: string;
}

const hits: FactKind<Hit[]> = {
  id: 'secrets',
  appliesTo: () => true,
  extract: (file) =>
    findSecrets(file.text).map(({ rule, start, value }) => ({
      rule,
      location: file.lines.locate(start),
      hash: hashSecret(value),
    })),
};

function toFinding(path: string, { rule, location, hash }: Hit): Finding {
  return {
    check: 'secrets',
    ruleId: `secrets/${rule}`,
    severity: 'critical',
    path,
    location,
    identity: { kind: 'secret', value: hash },
    message: 'A credential is written in this file.',
    fix: 'Revoke it, and read the new one from the environment.',
  };
}

export function createCheck(): Check {
  return {
    name: 'secrets',
    reach: 'file',
    factKinds: [hits],
    subjects: async (project) => project.filesUnder(''),
    affected: async ({ added, modified }) => [...added, ...modified],
    async examine(path, project) {
      const found = (await project.facts(hits, path)) ?? [];
      return { findings: found.map((hit) => toFinding(path, hit)) };
    },
  };
}
