import { unescape } from 'node:querystring';
import semver from 'semver';
import { mapLimited, unique } from '../../../model/collections.js';
import { isInside, joinPaths, parentOf } from '../../../model/paths.js';
import { count } from '../../../model/words.js';
import type { TextEdit } from '../../../rewrite/text-edits.js';
import { Lines } from '../../../syntax/lines.js';
import { nameDigest } from '../../../syntax/module-shape.js';
import { exportTargets } from '../../../syntax/packages/subpath-maps.js';
import { splitPackageName } from '../../../syntax/packages/workspaces.js';
import { allPackages } from '../../checkout/checkout.js';
import { Disk } from '../../checkout/disk.js';
import { findDocument, README } from '../../checkout/documents.js';
import { findIn, isMarkdown, parseMarkdown, type Markdown } from '../../checkout/markdown.js';
import {
  publishedPackages,
  sourcesOf,
  type Release,
  type ReleaseCheck,
} from '../../release-context.js';
import { editFile } from '../../repair/repairs.js';
import { pass, skip, warn, type Evidence } from '../../result.js';
import { entrySources, entryTargets } from '../../sources/entry-sources.js';
import { ExportIndex } from '../../sources/exported-names.js';
import { CHANGELOG } from '../docs.js';

const LINK =
  /\]\(\s*(?:<([^<>\n]+)>|((?:[^\s()]|\([^\s()]*\))+))|^ {0,3}\[[^\]^]+\]:\s+(\S+)|(?<![\w:])(?:href|src)="([^"]+)"/g;
const PAGE_SUFFIXES = ['', '.md', '.mdx'];
const RUN_SCRIPT =
  /(?:^|&&|;)[ \t$>]*(?:\w+=\S* +)*(?:npm|pnpm|yarn|bun) run(?:-script)? +([a-z][\w:-]*)(?![\w./:<*-])/gim;
const NAMED_IMPORT =
  /(?:\bimport\s+(?:type\s+)?(?:\w+\s*,\s*)?|\b(?:const|let|var)\s+)\{([^{}]*)\}\s*(?:from\s*|=\s*require\(\s*)['"]([^'"]+)['"]/g;
const PIN =
  /(?<![\w@.-])(?<name>(?:@[\w.-]+\/)?[\w.-]+)@(?<prefix>[v^~]?)(?<version>\d+(?:\.\d+){0,2}(?:-[\w.]*\w)?)(?!\w|\.\w)/g;

function pagesOf(release: Release): string[] {
  const readmes = [release.root, ...publishedPackages(release)].flatMap(
    ({ folder }) => findDocument(release, README, [folder]) ?? [],
  );
  const isHistory = (path: string): boolean =>
    path
      .toLowerCase()
      .split(/[/.]/)
      .some((part) => CHANGELOG.test(part) || /^(?:migrat|upgrad|blog$)/.test(part));
  const docs = release.snapshot.paths.filter(
    (path) => isInside(path, 'docs') && isMarkdown(path) && !isHistory(path),
  );
  // A README that is a link has its relative links read where it really lies.
  return unique([...readmes, ...docs]).filter((path) => release.snapshot.has(path));
}

function isBrokenLink(link: string, page: string, disk: Disk): boolean {
  // What starts with a slash depends on where a site is served, and `../../issues` on the host.
  if (/^(?:[a-z][\w+.-]*:|[#/?@~])|[{$]/i.test(link)) return false;
  const path = joinPaths(parentOf(page), unescape(link.replace(/[?#].*/, ''))).replace(
    /\.html$/,
    '',
  );
  return (
    !path.startsWith('..') &&
    ![...PAGE_SUFFIXES, '.html'].some((suffix) => disk.hasExactly(path + suffix))
  );
}

function brokenLinks(file: string, { prose, headings }: Markdown, { disk }: Release): Evidence[] {
  return findIn([...headings, ...prose], LINK).flatMap(({ match, line }) => {
    const link = match.slice(1).find((group) => group !== undefined) ?? '';
    return isBrokenLink(link, file, disk)
      ? [{ file, line, detail: `the link to ${link} leads nowhere` }]
      : [];
  });
}

function unknownScripts(file: string, { code }: Markdown, release: Release): Evidence[] {
  return findIn(code, RUN_SCRIPT)
    .filter(
      ({ match: [, script = ''] }) =>
        !allPackages(release).some(({ scripts }) => scripts.has(script)),
    )
    .map(({ match, line }) => ({ file, line, detail: `there is no script ${match[1]}` }));
}

/** What a specifier exports, if it names a package here and all of its exports can be known. */
async function namesBehind(
  specifier: string,
  index: ExportIndex,
  release: Release,
): Promise<Set<string> | undefined> {
  const { name, subpath } = splitPackageName(specifier);
  const pkg = allPackages(release).find((each) => each.name === name);
  if (!pkg || (!pkg.field('exports') && subpath !== '.')) return undefined;
  const targets = pkg.field('exports')
    ? exportTargets(pkg.field('exports'), subpath, ['import']).map((path) => ({
        field: ['exports'],
        path: joinPaths(path),
      }))
    : entryTargets(pkg).filter(({ field }) => field[0] !== 'bin');
  if (targets.length === 0 && pkg.field('exports')) return new Set();
  const modules = await mapLimited(await entrySources(targets, pkg, release), 1, (path) =>
    index.of(path),
  );
  const names = new Set(modules.flatMap((module) => [...module.names.keys()]));
  return names.size > 0 && modules.every(({ isComplete }) => isComplete) ? names : undefined;
}

async function unknownImports(
  file: string,
  { code }: Markdown,
  index: ExportIndex,
  release: Release,
): Promise<Evidence[]> {
  const evidence: Evidence[] = [];
  for (const { match, line } of findIn(code, NAMED_IMPORT)) {
    const [, list = '', specifier = ''] = match;
    const exported = await namesBehind(specifier, index, release);
    const names = list
      .replace(/\/\/.*|\/\*[^]*?\*\//g, '')
      .split(',')
      .flatMap((item) => /^\s*(?:type\s+)?([\w$]+)/.exec(item)?.[1] ?? []);
    const gone = names.filter(
      (name) => exported && !exported.has(name) && !exported.has(nameDigest(name)),
    );
    evidence.push(
      ...gone.map((name) => ({ file, line, detail: `${specifier} does not export ${name}` })),
    );
  }
  return evidence;
}

/** Each `name@version` that does not admit the current version, with the edit that would. */
function stalePins(text: string, release: Release): (TextEdit & { pin: string })[] {
  const versions = new Map(
    allPackages(release).map(({ name, version }) => [name, semver.valid(version)]),
  );
  return [...text.matchAll(PIN)].flatMap(
    ({ 0: pin, index, groups: { name, prefix = '', version = '' } = {} }) => {
      const current = versions.get(name);
      if (!current || semver.satisfies(current, prefix + version, { includePrerelease: true }))
        return [];
      const parts = version.split('.').length;
      const end = index + pin.length;
      return [
        {
          pin,
          start: end - version.length,
          end,
          text: parts < 3 ? current.split('.', parts).join('.') : current,
        },
      ];
    },
  );
}

export const docDrift: ReleaseCheck = {
  id: 'maintenance/doc-drift',
  examines:
    'In the README and `docs/`, relative links resolve, `npm run` scripts exist, names imported from this package are exported, and `name@version` pins are current. Changelogs, migration guides and blog posts are exempt. Only pins are fixed.',
  unmet: 'warn',
  remedy: 'Bring the document up to date.',
  byHand: 'gatepost release --no-run',
  async test(_root, release) {
    const pages = pagesOf(release);
    if (pages.length === 0) return skip('There is no document.');
    const index = new ExportIndex(sourcesOf(release));
    const evidence: Evidence[] = [];
    for (const file of pages) {
      const text = release.disk.text(file) ?? '';
      const markdown = parseMarkdown(text);
      const lines = new Lines(text);
      evidence.push(
        ...brokenLinks(file, markdown, release),
        ...unknownScripts(file, markdown, release),
        ...(await unknownImports(file, markdown, index, release)),
        ...stalePins(text, release).map(({ pin, start }) => ({
          file,
          line: lines.locate(start).line,
          detail: `${pin} is not the current version`,
        })),
      );
    }
    return evidence.length > 0
      ? warn(`The documents are out of date in ${count(evidence.length, 'place')}.`, evidence)
      : pass('The documents fit the code.');
  },
  repairs: (_root, release) =>
    pagesOf(release).flatMap((file) => {
      const pins = stalePins(release.disk.text(file) ?? '', release);
      const value = unique(pins.map(({ pin, text }) => `${pin} becomes ${text}`)).join(', ');
      const apply = (): void => editFile(release.disk, file, (text) => stalePins(text, release));
      return pins.length > 0 ? [{ file, value, apply }] : [];
    }),
};
