import { groupBy } from '../../model/collections.js';
import type { Project } from '../../syntax/project.js';
import { editBytes } from '../text-edits.js';
import { decline, sourceAt, type FileEdit } from './repair.js';

const keyOf = ({ path, start, end, text }: FileEdit): string =>
  JSON.stringify([path, start, end, text]);

/** Repairs that need the same import or helper, or mend the same line, share that edit. */
export function distinctEdits(edits: readonly FileEdit[]): FileEdit[] {
  return [...new Map(edits.map((edit) => [keyOf(edit), edit])).values()];
}

/** An edit of the first list that touches text which another, of the second, replaces. */
export function firstOverlap(
  edits: readonly FileEdit[],
  others: readonly FileEdit[],
): FileEdit | undefined {
  const overlap = (one: FileEdit, other: FileEdit): boolean =>
    one.path === other.path &&
    one.start < other.end &&
    other.start < one.end &&
    keyOf(one) !== keyOf(other);
  return edits.find((edit) => others.some((other) => overlap(edit, other)));
}

/** The new bytes of each file that the edits change. */
export async function editedFiles(
  project: Project,
  edits: readonly FileEdit[],
): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>();
  for (const [path, own] of groupBy(distinctEdits(edits), (edit) => edit.path)) {
    const { bytes } = await sourceAt(project, path);
    files.set(path, editBytes(bytes, own) ?? decline('its encoding would not survive an edit'));
  }
  return files;
}
