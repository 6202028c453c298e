import { getOrCreate } from '../../../model/collections.js';
import { count } from '../../../model/words.js';
import { sourcesOf, type ReleaseCheck } from '../../release-context.js';
import { pass, skip, warn, type Evidence } from '../../result.js';
import { docCommentsIn } from '../../sources/doc-comments.js';
import { entrySources, entryTargets } from '../../sources/entry-sources.js';
import { ExportIndex } from '../../sources/exported-names.js';

const ENOUGH_PERCENT = 80;

export const apiDocs: ReleaseCheck = {
  id: 'api/docs',
  examines: `More than ${ENOUGH_PERCENT}% of what the entry points export has a doc comment. Re-exports are followed.`,
  unmet: 'warn, with a list of the rest',
  remedy: 'Put a /** … */ comment before each of these.',
  traits: ['publishing'],
  scope: 'package',
  async test(pkg, release) {
    const project = sourcesOf(release);
    const index = new ExportIndex(project);
    const comments = new Map<string, ReturnType<typeof docCommentsIn>>();
    const targets = entryTargets(pkg).filter(({ field }) => field[0] !== 'bin');
    // A name that is in both a .js and its .d.ts needs a comment in only one of them.
    const documented = new Set<string>();
    const places = new Map<string, Evidence>();
    for (const entry of await entrySources(targets, pkg, release)) {
      for (const [name, definition] of (await index.of(entry)).names) {
        const file = definition && (await project.source(definition.path));
        if (!file) continue;
        const declared = (await getOrCreate(comments, file.path, () => docCommentsIn(file))).get(
          definition.name,
        );
        if (declared?.isDocumented) documented.add(name);
        getOrCreate(places, name, () => ({ file: file.path, line: declared?.line, field: name }));
      }
    }
    if (places.size === 0) return skip('No export of an entry point was found.');
    const message = `${documented.size} of ${count(places.size, 'export has', 'exports have')} a doc comment.`;
    if (documented.size * 100 > places.size * ENOUGH_PERCENT) return pass(message);
    return warn(
      message,
      [...places].filter(([name]) => !documented.has(name)).map(([, place]) => place),
    );
  },
};
