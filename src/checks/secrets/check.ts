import { hashSecret } from '../../model/hash.js';
import { extensionOf } from '../../model/paths.js';
import type { CheckSettings, SecretsSettings } from '../../model/settings.js';
import type { FactKind } from '../../syntax/facts.js';
import type { Check } from '../check.js';
import { traitsOf } from './file-traits.js';
import { searchFile } from './search-file.js';
import type { Hit } from './secret.js';

function hitsKind(settings: SecretsSettings): FactKind<Hit[]> {
  const allowed = settings.allow.map((pattern) => new RegExp(pattern));
  return {
    id: 'secrets',
    appliesTo: () => true,
    variantOf(path) {
      const { kind, isSample } = traitsOf(path);
      return `${extensionOf(path)}-${kind}${isSample ? '-sample' : ''}`;
    },
    async extract(file) {
      const secrets = await searchFile(file, settings);
      return secrets
        .filter(({ value }) => !allowed.some((pattern) => pattern.test(value)))
        .map(({ rule, start, value }) => ({
          rule,
          location: file.lines.locate(start),
          hash: hashSecret(value),
        }));
    },
  };
}

export function createCheck(settings: CheckSettings): Check {
  const hits = hitsKind(settings.secrets);
  return {
    name: 'secrets',
    reach: 'file',
    factKinds: [hits],
    subjects: async (project) => project.filesUnder(''),
    affected: async ({ added, modified }) => [...added, ...modified],
    async examine(path, project) {
      const found = (await project.facts(hits, path)) ?? [];
      if (found.length === 0) return { findings: [] };
      const { toFinding } = await import('./wording.js');
      return { findings: found.map((hit) => toFinding(path, hit)) };
    },
  };
}
