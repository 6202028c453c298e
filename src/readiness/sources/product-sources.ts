import { isGenerated } from '../../syntax/generated-paths.js';
import { isScript } from '../../syntax/languages.js';
import { SourceFile } from '../../syntax/source-file.js';
import { isTestOrSample } from '../checkout/kinds.js';
import { sourcesOf, type Release } from '../release-context.js';

/** The project's own JS and TS, without tests, examples and build output, one file at a time. */
export async function* productSources(
  release: Release,
  isWanted: (path: string) => boolean = () => true,
): AsyncGenerator<SourceFile> {
  for (const path of release.snapshot.paths) {
    if (!isScript(path) || isGenerated(path) || isTestOrSample(path) || !isWanted(path)) continue;
    const file = await sourcesOf(release).source(path);
    if (file) yield file;
  }
}
