import { moduleFacts } from '../syntax/module-facts.js';
import type { Project } from '../syntax/project.js';

/** Why a file's imports are not known, if they are not. */
export async function parseProblemOf(project: Project, path: string): Promise<string | undefined> {
  const facts = await project.facts(moduleFacts, path);
  return facts ? facts.error : 'it is too large or cannot be read';
}
