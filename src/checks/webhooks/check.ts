import type { CheckSettings } from '../../model/settings.js';
import { languageOf } from '../../syntax/languages.js';
import type { Project } from '../../syntax/project.js';
import type { Check } from '../check.js';
import { MARKER, ROUTES, TELL, isTestPath } from './candidates.js';

/** With more route files than this, only those with a tell of their own are analysed. */
const FEW_ROUTE_FILES = 40;
const HINTING_PATH = /hook|callback|notif|ipn|inbound|events/i;
/** Besides source, these decide where an import leads and which version of an SDK is used. */
const CONFIGURATION = /\.(?:jsonc?|ya?ml|toml)$|requirements[^/]*\.txt$/;

export function createCheck(settings: CheckSettings): Check {
  const isWanted = (path: string): boolean => settings.includeTests || !isTestPath(path);

  async function subjects(project: Project): Promise<readonly string[]> {
    const { providers, verifiers } = settings.webhooks;
    if (providers.length + verifiers.length > 0) {
      (await import('./catalog/validate.js')).validateProviders(settings.webhooks);
    }
    const routeFiles = (await project.filesMarked(MARKER, ROUTES)).filter(isWanted);
    if (routeFiles.length === 0) return [];
    const telling = new Set((await project.filesMarked(MARKER, TELL)).filter(isWanted));
    if (telling.size > 0 && routeFiles.length <= FEW_ROUTE_FILES) return routeFiles;
    return routeFiles.filter((path) => telling.has(path) || HINTING_PATH.test(path));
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
