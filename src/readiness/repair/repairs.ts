// The kinds of repair. Each reads its file when it is applied, so that several can share one.
import fs from 'node:fs';
import { relativePath } from '../../repo/disk-paths.js';
import { applyChanges } from '../../rewrite/apply-changes.js';
import { editBytes, type TextEdit } from '../../rewrite/text-edits.js';
import type { Repair } from '../check.js';
import { Disk } from '../checkout/disk.js';
import type { FieldPath } from '../checkout/values.js';
import { setFieldEdit } from './set-field.js';

/** Keeps the file's encoding and mode. A link is followed, but not out of the project. */
export function editFile(disk: Disk, file: string, editsFor: (text: string) => TextEdit[]): void {
  const path = relativePath(disk.root, fs.realpathSync(disk.absolute(file)));
  if (path.startsWith('../')) throw new Error(`${file} lies outside the project`);
  const bytes = disk.bytes(path);
  const content = bytes && editBytes(bytes, editsFor(disk.text(path) ?? ''));
  if (!content) throw new Error(`${file} cannot be edited without damage`);
  applyChanges(disk.root, [{ kind: 'edit', path, content }]);
}

export function fieldRepair(disk: Disk, file: string, field: FieldPath, value: unknown): Repair {
  return {
    file,
    value: `${field.join('.')}: ${JSON.stringify(value)}`,
    apply: () => editFile(disk, file, (text) => [setFieldEdit(file, text, field, value)]),
  };
}

/** It never takes the place of a file that exists. */
export function documentRepair(disk: Disk, file: string, value: string, text: string): Repair {
  return {
    file,
    value,
    apply: () =>
      applyChanges(disk.root, [{ kind: 'create', path: file, content: Buffer.from(text) }]),
  };
}
