import { allPackages, readText } from '../checkout/checkout.js';
import { parseDocument } from '../checkout/parse-document.js';
import type { Evidence } from '../result.js';
import { NOT_LOCKED, overridesFor, type LockfileReader } from './lockfile.js';

/** Yarn rewrites these ranges, or leaves them out, so their text cannot be looked up. */
const REWRITTEN = /^(?:(?:file|link|portal|patch|catalog|exec|jsr):|\.{0,2}\/)/;

type Headings = string[] | { fault: Evidence };

/** Version 1 has a format of its own: a heading for each package, with indented fields below. */
function classicHeadings(path: string, text: string): Headings {
  const headings: string[] = [];
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    if (/^(?:$|[\s#])/.test(line)) continue;
    if (!line.trimEnd().endsWith(':')) {
      return { fault: { file: path, line: index + 1, detail: 'this is not a lockfile entry' } };
    }
    headings.push(line.trimEnd().slice(0, -1));
  }
  return headings;
}

async function modernHeadings(path: string, text: string): Promise<Headings> {
  const { fields, fault } = await parseDocument(`${path}.yaml`, text);
  return fault ? { fault: { ...fault, file: path } } : Object.keys(fields);
}

export const readYarnLockfile: LockfileReader = async (path, checkout) => {
  const text = await readText(checkout, path);
  if (text === undefined) return { fault: { file: path, detail: 'it cannot be read as text' } };
  const isModern = /^__metadata:/m.test(text);
  const headings = isModern ? await modernHeadings(path, text) : classicHeadings(path, text);
  if ('fault' in headings) return headings;

  const descriptors = new Set(
    headings.flatMap((heading) => heading.replaceAll('"', '').split(/, */)),
  );
  const siblings = new Set(allPackages(checkout).map(({ name }) => name));
  return {
    mismatch(_folder, { name, range }) {
      if (siblings.has(name) || range.startsWith('workspace:')) return undefined;
      const ranges = [range, ...overridesFor(name, [checkout.root.field('resolutions')])];
      const isLocked = (wanted: string): boolean =>
        REWRITTEN.test(wanted) ||
        descriptors.has(`${name}@${wanted}`) ||
        descriptors.has(`${name}@npm:${wanted}`);
      return ranges.some(isLocked) ? undefined : `${name}@${range} is ${NOT_LOCKED}`;
    },
  };
};
