import type { Config } from '../../config/schema.js';
import type { Snapshot } from '../../model/snapshot.js';
import { decodeText } from '../../syntax/decode.js';
import type { Disk } from './disk.js';
import { brokenDocument, type Document } from './document.js';
import type { Package } from './package.js';
import { parseDocument } from './parse-document.js';
import type { Workspaces } from './workspaces.js';

/** Which of these paths the .gitignore files match. A folder's path ends in `/`. */
export type IgnoreTest = (paths: string[]) => Promise<Set<string>>;

/** Where a project's files come from. */
export interface Origin {
  /** The work tree, or a pushed commit. */
  snapshot: Snapshot;
  /** Always the work tree: the state of this machine. */
  disk: Disk;
  /** In a commit, a file that lies only on the disk does not count. */
  isCommit: boolean;
  ignored: IgnoreTest;
  config: Config;
}

/** A project with its packages, as every readiness check sees it. */
export interface Checkout extends Origin {
  root: Package;
  members: Package[];
  workspaces: Workspaces;
  /** Those of the root and the members that this run reports on. */
  packages: Package[];
}

export function hasFile({ snapshot, disk, isCommit }: Origin, path: string): boolean {
  return snapshot.has(path) || (!isCommit && disk.isFile(path));
}

export async function readText(origin: Origin, path: string): Promise<string | undefined> {
  if (!origin.isCommit) return origin.disk.text(path);
  if (!origin.snapshot.has(path)) return undefined;
  const content = await origin.snapshot.read(path);
  return 'bytes' in content ? decodeText(content.bytes)?.text : undefined;
}

export async function readDocument(
  origin: Origin,
  path: string,
  parse: (path: string, text: string) => Document | Promise<Document> = parseDocument,
): Promise<Document> {
  if (!hasFile(origin, path)) return brokenDocument(path, 'there is no such file');
  const text = await readText(origin, path);
  if (text !== undefined) return parse(path, text);
  return brokenDocument(path, 'it is binary, too large or not readable');
}

export async function isIgnored({ ignored }: Origin, path: string): Promise<boolean> {
  return (await ignored([path])).size > 0;
}

/** The root and every member, reported on or not. */
export function allPackages({ root, members }: Checkout): Package[] {
  return [root, ...members];
}
