import { groupBy } from '../../../model/collections.js';
import { blobSnapshot } from '../../../repo/blob-snapshot.js';
import { gitFields } from '../../../repo/git-process.js';
import type { Repository } from '../../../repo/repository.js';
import { decodeText } from '../../../syntax/decode.js';
import { parseJson } from '../../checkout/document.js';
import type { Release } from '../../release-context.js';
import { flatten } from './catalogs.js';

const MAX_COMMITS = 500;

/** For each key, the number of the commit that last gave it a new value. Later ones are higher. */
export type LastChanges = Map<string, number>;

interface Version {
  commit: number;
  path: string;
  blob: string;
}

async function versionsOf(paths: string[], { disk }: Release): Promise<Version[]> {
  const format = [
    '--format=tformat:commit',
    '--raw',
    '--no-abbrev',
    '--no-renames',
    '--no-show-signature',
    '--relative',
    '--root',
    '-z',
  ];
  const range = ['--first-parent', '-m', '--reverse', `--max-count=${MAX_COMMITS}`];
  const fields = await gitFields(disk.root, [
    '--literal-pathspecs',
    'log',
    ...format,
    ...range,
    '--',
    ...paths,
  ]);
  let commit = 0;
  return fields.flatMap((field, index) => {
    if (field === 'commit') commit++;
    // A change is `:MODE MODE OLD NEW STATUS`, and the next field is its path.
    const blob = /^\s*:\d+ \d+ \w+ (\w+) [AMT]$/.exec(field)?.[1];
    return blob ? [{ commit, path: fields[index + 1] ?? '', blob }] : [];
  });
}

/** Values are compared, and not lines, so that reformatting a catalog changes nothing. */
export async function lastChangesIn(
  paths: string[],
  repository: Repository,
  release: Release,
): Promise<Map<string, LastChanges>> {
  const versions = await versionsOf(paths, release);
  const blobs = blobSnapshot(
    repository,
    new Map(versions.map(({ blob }) => [blob, blob])),
    release.config.max_file_size,
  );
  const changes = new Map<string, LastChanges>();
  for (const [path, ofFile] of groupBy(versions, (version) => version.path)) {
    const texts = new Map<string, string>();
    const last: LastChanges = new Map();
    for (const { commit, blob } of ofFile) {
      const content = await blobs.read(blob);
      const { fields } = parseJson(
        path,
        ('bytes' in content && decodeText(content.bytes)?.text) || '',
      );
      for (const [key, { text }] of flatten(fields)) {
        if (texts.get(key) !== text) last.set(key, commit);
        texts.set(key, text);
      }
    }
    changes.set(path, last);
  }
  return changes;
}
