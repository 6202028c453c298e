import type { CheckSettings } from '../../model/settings.js';
import type { Project } from '../../syntax/project.js';
import { MARKER, RECEIVER, ROUTES, TELL, isTestPath } from './candidates.js';

/** With more route files than this, only those with a tell of their own are analysed. */
const FEW_ROUTE_FILES = 40;
const HINTING_PATH = /hook|callback|notif|ipn|inbound|events/i;
/** They name controllers, in which the tells are, and only their promising routes are followed. */
const LARAVEL_ROUTES = /(?:^|\/)routes(?:\/.*)?\.php$/i;

/** The files that may register a webhook's route, or hold a receiver whose route is not known. */
export async function subjectsOf(
  project: Project,
  { includeTests }: CheckSettings,
): Promise<string[]> {
  const marked = async (mask: number): Promise<string[]> =>
    (await project.filesMarked(MARKER, mask)).filter((path) => includeTests || !isTestPath(path));
  const files = await marked(ROUTES | RECEIVER);
  if (files.length === 0) return [];
  const telling = new Set(await marked(TELL));
  if (telling.size > 0 && (await marked(ROUTES)).length <= FEW_ROUTE_FILES) return files;
  const isTable = (path: string): boolean => telling.size > 0 && LARAVEL_ROUTES.test(path);
  return files.filter((path) => telling.has(path) || HINTING_PATH.test(path) || isTable(path));
}

/** For a file that cannot be analysed: it has routes, and its text or its own name hints at a webhook. */
export async function mayHoldHandler(project: Project, path: string): Promise<boolean> {
  const marks = (await project.facts(MARKER, path)) ?? 0;
  const name = path.split('/').slice(-2).join('/');
  return (marks & ROUTES) !== 0 && ((marks & TELL) !== 0 || HINTING_PATH.test(name));
}
