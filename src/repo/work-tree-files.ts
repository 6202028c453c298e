import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import type { Ignore } from 'ignore';
import { codeOf } from '../model/errors.js';
import { decodeText } from '../syntax/decode.js';
import { gitBytes } from './git-process.js';

/** Maps each snapshot path to its place on disk, as bytes where the name is not UTF-8. */
export type DiskPaths = Map<string, string | Buffer>;

/** The tracked and the unignored files under `root`. */
export async function listWithGit(root: string): Promise<DiskPaths> {
  const args = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  const output = await gitBytes(root, args);
  const files: DiskPaths = new Map();
  if (isUtf8(output)) {
    for (const name of output.toString().split('\0')) files.set(name, `${root}/${name}`);
  } else {
    for (const raw of output.toString('latin1').split('\0')) {
      const name = Buffer.from(raw, 'latin1');
      files.set(name.toString(), Buffer.concat([Buffer.from(`${root}/`), name]));
    }
  }
  files.delete('');
  return files;
}

interface IgnoreFile {
  prefix: string;
  rules: Ignore;
}

/** The nearest .gitignore that has a say decides. */
function isIgnored(ignoreFiles: IgnoreFile[], name: string): boolean {
  for (const { prefix, rules } of ignoreFiles) {
    const { ignored, unignored } = rules.test(name.slice(prefix.length));
    if (ignored || unignored) return ignored;
  }
  return false;
}

function readFolder(folder: string): fs.Dirent[] | undefined {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (codeOf(error) === 'EACCES' || codeOf(error) === 'EPERM') return undefined;
    throw error;
  }
}

/** The files that git would list, for a folder that it does not manage. */
export async function listWithoutGit(root: string): Promise<DiskPaths> {
  const { default: ignore } = await import('ignore');
  const files: DiskPaths = new Map();

  function visit(prefix: string, outer: IgnoreFile[]): void {
    const folder = path.join(root, prefix);
    const entries = readFolder(folder);
    // Listed as a file, a closed folder is named among the skipped.
    if (!entries) return void files.set(`${prefix}*`, path.join(folder, '*'));
    const ignoreFiles = [...outer];
    if (entries.some((entry) => entry.name === '.gitignore' && entry.isFile())) {
      const text = decodeText(fs.readFileSync(path.join(folder, '.gitignore')))?.text ?? '';
      const rules = ignore({ ignorecase: false, allowRelativePaths: true }).add(text);
      ignoreFiles.unshift({ prefix, rules });
    }
    for (const entry of entries) {
      const name = prefix + entry.name + (entry.isDirectory() ? '/' : '');
      if (entry.name === '.git' || isIgnored(ignoreFiles, name)) continue;
      if (entry.isDirectory()) visit(name, ignoreFiles);
      else files.set(name, path.join(root, name));
    }
  }

  visit('', []);
  return files;
}
