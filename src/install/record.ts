// What `init` knows about this machine. It lies in the git directory, where it is never tracked.
// One value a line, as hooks/gatepost.sh reads it: node, the CLI, a hooks folder that `init` made.
import path from 'node:path';
import type { FileChange } from '../rewrite/apply-changes.js';
import { removal, textChanges } from './changes.js';
import { exists, readText, withSlashes } from './files.js';
import type { Site } from './site.js';

const recordOf = (site: Site): string => path.join(site.commonDir, 'gatepost-install');

export function madeHooksFolder(site: Site): boolean {
  return readText(recordOf(site)).split('\n')[2] === withSlashes(site.hooksDir);
}

export function recordChanges(site: Site): FileChange[] {
  const made = madeHooksFolder(site) || !exists(site.hooksDir);
  const lines = [site.node, site.cli, made ? site.hooksDir : ''].map(withSlashes);
  return textChanges(site, recordOf(site), `${lines.join('\n')}\n`);
}

export function recordRemoval(site: Site): FileChange[] {
  return exists(recordOf(site)) ? [removal(site, recordOf(site))] : [];
}
