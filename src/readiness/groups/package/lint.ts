import { setImmediate } from 'node:timers/promises';
import { publint, type Message } from 'publint';
import { formatMessage } from 'publint/utils';
import { unique } from '../../../model/collections.js';
import { messageOf } from '../../../model/errors.js';
import { joinPaths } from '../../../model/paths.js';
import { count } from '../../../model/words.js';
import { Disk } from '../../checkout/disk.js';
import { Package } from '../../checkout/package.js';
import { textOf, valueAt } from '../../checkout/values.js';
import type { Release } from '../../release-context.js';
import { fail, pass, unavailable, warn } from '../../result.js';
import { awaitsBuild, tarballCheck, type Tarball } from '../../tarball/tarball.js';
import { ENTRY_FIELDS } from '../../tarball/targets.js';

/** Other checks of this group report these. */
const COVERED =
  /^(?:LOCAL_DEPENDENCY|BIN_FILE_NOT_EXECUTABLE|INVALID_REPOSITORY_VALUE|EXPORTS_GLOB_NO_MATCHED_FILES)$/;
const ROOT = '/package';

function packedFiles(
  { folder, manifest, files }: Tarball,
  disk: Disk,
): { name: string; data: string }[] {
  return unique(['package.json', ...files]).map((path) => ({
    name: `${ROOT}/${path}`,
    // publint reads few of the files.
    get data(): string {
      return path === 'package.json'
        ? JSON.stringify(manifest)
        : (disk.text(joinPaths(folder, path)) ?? '');
    },
  }));
}

/** publint trusts the shape of each package.json, and throws where one is odd. */
async function runPublint(tarball: Tarball, disk: Disk): Promise<Message[] | { crash: string }> {
  // It starts its tasks long before it awaits them, and Node would end the process in between.
  const awaitedLater = (): void => {};
  process.on('unhandledRejection', awaitedLater);
  try {
    const pack = { files: packedFiles(tarball, disk) };
    return (await publint({ pkgDir: ROOT, level: 'warning', pack })).messages;
  } catch (error) {
    return { crash: messageOf(error) };
  } finally {
    // Node reports such a rejection only after the current turn.
    await setImmediate();
    process.off('unhandledRejection', awaitedLater);
  }
}

async function isRemaining(
  message: Message,
  tarball: Tarball,
  pkg: Package,
  release: Release,
): Promise<boolean> {
  if (message.code !== 'FILE_DOES_NOT_EXIST') return !COVERED.test(message.code);
  // `imports` often maps names for tests. package/imports follows those that are used.
  if ([...ENTRY_FIELDS, 'imports'].includes(message.path[0] ?? '')) return false;
  const path = textOf(valueAt(tarball.manifest, ...message.path));
  return path === undefined || !(await awaitsBuild(joinPaths(path), pkg, release));
}

export const lint = tarballCheck({
  id: 'package/lint',
  examines: 'publint has nothing to say that another check does not.',
  unmet: 'an error: fail; a warning: warn',
  remedy: 'Follow the message. https://publint.dev/rules explains each.',
  async test(tarball, pkg, release) {
    const all = await runPublint(tarball, release.disk);
    if ('crash' in all) return unavailable(`publint crashed (${all.crash}).`, 'npx publint');
    const messages: Message[] = [];
    for (const message of all)
      if (await isRemaining(message, tarball, pkg, release)) messages.push(message);
    if (messages.length === 0) return pass('publint has no further message.');
    const evidence = messages
      .map((message) =>
        pkg.manifest.at(message.path, formatMessage(message, tarball.manifest, { color: false })),
      )
      .sort((left, right) => (left.line ?? 0) - (right.line ?? 0));
    const unmet = messages.some(({ type }) => type === 'error') ? fail : warn;
    return unmet(`publint has ${count(messages.length, 'message')}.`, evidence);
  },
});
