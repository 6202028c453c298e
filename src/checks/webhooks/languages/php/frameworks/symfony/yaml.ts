import { asObject, type JsonObject } from '../../../../../../syntax/packages/json.js';
import type { Project } from '../../../../../../syntax/project.js';

/** The mappings at the top level of a YAML file, with their keys. */
export async function yamlEntries(project: Project, path: string): Promise<[string, JsonObject][]> {
  const { parseDocument } = await import('yaml');
  const document = parseDocument((await project.source(path))?.text ?? '');
  try {
    return Object.entries(asObject(document.toJS())).map(([name, entry]) => [
      name,
      asObject(entry),
    ]);
  } catch {
    // Aliases that multiply past the library's limit.
    return [];
  }
}
