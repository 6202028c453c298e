import fs from 'node:fs';
import path from 'node:path';
import { codeOf, EngineError, messageOf, UsageError } from '../model/errors.js';
import { foldersAbove } from '../model/paths.js';

/** Paths are relative to the root. */
export type FileChange =
  | { kind: 'create'; path: string; content: Uint8Array; executable?: boolean }
  | { kind: 'remove'; path: string }
  | { kind: 'edit'; path: string; content: Uint8Array }
  | { kind: 'move'; from: string; path: string; content?: Uint8Array };

const HELD_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const statsOf = (file: string): fs.Stats | undefined =>
  fs.lstatSync(file, { throwIfNoEntry: false });

/** Steps on the disk that can each be taken back by a rename or a removal, even on a full disk. */
class Transaction {
  private readonly undoSteps: (() => void)[] = [];
  private readonly backups: string[] = [];

  makeFolder(folder: string): void {
    if (statsOf(folder)) return;
    fs.mkdirSync(folder);
    this.undoSteps.push(() => fs.rmdirSync(folder));
  }

  create(file: string, content: Uint8Array, executable = false): void {
    const descriptor = fs.openSync(file, 'wx', executable ? 0o777 : 0o666);
    this.undoSteps.push(() => fs.rmSync(file));
    try {
      fs.writeFileSync(descriptor, content);
    } finally {
      fs.closeSync(descriptor);
    }
  }

  rename(from: string, to: string): void {
    if (statsOf(to)) throw new Error(`${to} already exists`);
    fs.renameSync(from, to);
    this.undoSteps.push(() => fs.renameSync(to, from));
  }

  replace(file: string, content: Uint8Array): void {
    const { mode } = fs.statSync(file);
    const draft = `${file}.gatepost-new`;
    this.create(draft, content);
    fs.chmodSync(draft, mode);
    this.remove(file);
    this.rename(draft, file);
  }

  remove(file: string): void {
    const backup = `${file}.gatepost-old`;
    this.rename(file, backup);
    this.backups.push(backup);
  }

  commit(): void {
    for (const backup of this.backups) fs.rmSync(backup);
  }

  /** Takes back as much as it can, and returns what went wrong. */
  rollBack(): string[] {
    return this.undoSteps.toReversed().flatMap((undo) => {
      try {
        undo();
        return [];
      } catch (error) {
        return [messageOf(error)];
      }
    });
  }
}

/** A snapshot lacks links and ignored files, so only the disk can tell what is in the way. */
function refuseObstacles(root: string, change: FileChange, vacated: Set<string>): void {
  for (const folder of foldersAbove(change.path).reverse().slice(1)) {
    if (statsOf(path.join(root, folder))?.isDirectory() === false) {
      throw new UsageError(`${folder} is a file or a link, not a folder. Nothing was changed.`);
    }
  }
  if (change.kind === 'move') vacated.add(change.from);
  if (change.kind === 'remove') vacated.add(change.path);
  if (change.kind === 'edit' || vacated.has(change.path)) return;
  if (statsOf(path.join(root, change.path))) {
    throw new UsageError(`${change.path} already exists: move it away. Nothing was changed.`);
  }
}

function applyChange(root: string, change: FileChange, transaction: Transaction): void {
  const file = path.join(root, change.path);
  for (const folder of foldersAbove(change.path).reverse().slice(1)) {
    transaction.makeFolder(path.join(root, folder));
  }
  if (change.kind === 'create') return transaction.create(file, change.content, change.executable);
  if (change.kind === 'remove') return transaction.remove(file);
  if (change.kind === 'move') transaction.rename(path.join(root, change.from), file);
  if (change.content) transaction.replace(file, change.content);
}

function removeEmptiedFolders(root: string, movedFile: string): void {
  for (const folder of foldersAbove(movedFile).slice(0, -1)) {
    try {
      fs.rmdirSync(path.join(root, folder));
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') return;
    }
  }
}

function applyAll(root: string, changes: readonly FileChange[]): void {
  const transaction = new Transaction();
  try {
    for (const change of changes) applyChange(root, change, transaction);
  } catch (error) {
    const [failure] = transaction.rollBack();
    const outcome = failure ? `Undoing it failed too (${failure}).` : 'Nothing was changed.';
    throw new EngineError(`Could not write the changes (${messageOf(error)}). ${outcome}`);
  }
  transaction.commit();
  for (const change of changes) if (change.kind === 'move') removeEmptiedFolders(root, change.from);
}

/**
 * Makes all of the changes or none. Files keep their mode, a new or moved file never takes the
 * place of another, and a folder that the moves leave empty is removed.
 */
export function applyChanges(root: string, changes: readonly FileChange[]): void {
  const vacated = new Set<string>();
  for (const change of changes) refuseObstacles(root, change, vacated);
  // With a listener, Ctrl-C cannot end the process halfway through this synchronous work.
  const hold = (): void => {};
  for (const signal of HELD_SIGNALS) process.on(signal, hold);
  try {
    applyAll(root, changes);
  } finally {
    for (const signal of HELD_SIGNALS) process.off(signal, hold);
  }
}
