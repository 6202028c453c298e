import type { CheckSettings } from '../../model/settings.js';
import { languageOf } from '../../syntax/languages.js';
import type { Project } from '../../syntax/project.js';
import type { Check } from '../check.js';
import { MARKER } from './candidates.js';
import { subjectsOf } from './subjects.js';

/** Besides source, these decide where an import leads and which version of an SDK is used. */
const CONFIGURATION = /\.(?:jsonc?|ya?ml|toml)$|requirements[^/]*\.txt$/;

export function createCheck(settings: CheckSettings): Check {
  async function subjects(project: Project): Promise<readonly string[]> {
    const { providers, verifiers } = settings.webhooks;
    if (providers.length + verifiers.length > 0) {
      (await import('./catalog/validate.js')).validateProviders(settings.webhooks);
    }
    return subjectsOf(project, settings);
  }

  return {
    name: 'webhooks',
    reach: 'project',
    factKinds: [MARKER],
    subjects,
    async affected({ added, modified, removed, after }) {
      const mayMatter = (path: string): boolean =>
        languageOf(path) !== undefined || CONFIGURATION.test(path);
      return [...added, ...modified, ...removed].some(mayMatter) ? subjects(after) : [];
    },
    async examine(subject, project) {
      return (await import('./examine.js')).examine(subject, project, settings);
    },
  };
}
