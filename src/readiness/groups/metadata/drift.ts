import { isDeepStrictEqual } from 'node:util';
import type { Config } from '../../../config/schema.js';
import { groupBy } from '../../../model/collections.js';
import type { Repair } from '../../check.js';
import { allPackages, hasFile, readDocument, type Checkout } from '../../checkout/checkout.js';
import { Document } from '../../checkout/document.js';
import { Package } from '../../checkout/package.js';
import { repositoryPage } from '../../checkout/repository-url.js';
import { listOf, parseFieldPath, textOf, valueAt, type FieldPath } from '../../checkout/values.js';
import { fieldRepair } from '../../repair/repairs.js';
import type { Evidence } from '../../result.js';
import { serverFilesOf } from './server-file.js';

/** A value that differs from package.json. */
export interface Drift {
  evidence: Evidence;
  /** Absent where package.json has no value to copy. */
  repair?: Repair;
}

interface Copy {
  target: Document;
  field: FieldPath;
  value: unknown;
}

const isSameRepository = (left: unknown, right: unknown): boolean =>
  repositoryPage(left)?.toLowerCase() === repositoryPage(right)?.toLowerCase();

function npmEntries(server: Document): { index: number; identifier: unknown }[] {
  return listOf(server.fields.packages).flatMap((entry, index) =>
    valueAt(entry, 'registryType') === 'npm'
      ? [{ index, identifier: valueAt(entry, 'identifier') }]
      : [],
  );
}

/** A server.json at the root of a workspace may describe one of the members. */
function describedPackage(server: Document, pkg: Package, checkout: Checkout): Package {
  const identifiers = npmEntries(server).map(({ identifier }) => identifier);
  const candidates = pkg.role === 'root' ? allPackages(checkout) : [pkg];
  return candidates.find(({ name }) => name !== undefined && identifiers.includes(name)) ?? pkg;
}

function copiesForServer(target: Document, pkg: Package): (Copy | Evidence)[] {
  const { version, name } = pkg;
  const copy = (field: FieldPath, value: unknown): Copy[] =>
    value === undefined ? [] : [{ target, field, value }];
  const wanted: (Copy | Evidence)[] = [];
  // The registry lets a server be published again as 1.2.3-1.
  if (!String(target.fields.version).startsWith(`${version}-`))
    wanted.push(...copy(['version'], version));
  const repository = pkg.field('repository');
  if (target.fields.repository && !isSameRepository(repository, target.fields.repository)) {
    wanted.push(...copy(['repository', 'url'], repositoryPage(repository)));
  }
  const entries = npmEntries(target);
  if (entries.length === 0) return wanted;

  const own =
    entries.length === 1 ? entries : entries.filter(({ identifier }) => identifier === name);
  if (own.length === 0) wanted.push(target.at(['packages'], `no npm entry is for ${name}`));
  for (const { index } of own) {
    wanted.push(
      ...copy(['packages', index, 'identifier'], name),
      ...copy(['packages', index, 'version'], version),
    );
  }
  const mcpName = textOf(pkg.field('mcpName'));
  const unnamed = pkg.manifest.at(['mcpName'], `missing: it must equal the name in ${target.path}`);
  return [...wanted, ...(mcpName ? copy(['name'], mcpName) : [unnamed])];
}

async function configuredCopies(pkg: Package, checkout: Checkout): Promise<(Copy | Evidence)[]> {
  const wanted: (Copy | Evidence)[] = [];
  for (const { file, mappings } of syncItemsOf(pkg, checkout)) {
    const target = await readDocument(checkout, pkg.path(file));
    if (target.fault) wanted.push(target.fault);
    for (const [from, to] of target.fault ? [] : Object.entries(mappings)) {
      const [source, field] = [parseFieldPath(from), parseFieldPath(to)];
      const value = pkg.field(...source);
      const isAddress = source[0] === 'repository' && repositoryPage(value) !== undefined;
      if (isAddress && isSameRepository(value, valueAt(target.fields, ...field))) continue;
      wanted.push(
        value === undefined
          ? pkg.manifest.at(source, `missing: ${file} takes ${to} from it`)
          : { target, field, value },
      );
    }
  }
  return wanted;
}

/** The items of `metadata.sync` whose file this package has. */
export function syncItemsOf(
  pkg: Package,
  checkout: Checkout,
): Config['release']['metadata']['sync'] {
  return checkout.config.release.metadata.sync.filter(({ file }) =>
    hasFile(checkout, pkg.path(file)),
  );
}

/** Where server.json and the configured targets differ from package.json. */
export async function metadataDriftOf(pkg: Package, checkout: Checkout): Promise<Drift[]> {
  const ofServers = (await serverFilesOf(pkg, checkout)).flatMap((server) =>
    server.fault
      ? [server.fault]
      : copiesForServer(server, describedPackage(server, pkg, checkout)),
  );
  const wanted = [...ofServers, ...(await configuredCopies(pkg, checkout))];
  const copies = wanted.filter((item) => 'target' in item);
  const byField = groupBy(copies, ({ target, field }) => JSON.stringify([target.path, field]));
  const drifts = [...byField.values()].flatMap((rivals): Drift[] => {
    const copy = rivals.find(
      ({ target, field, value }) => !isDeepStrictEqual(valueAt(target.fields, ...field), value),
    );
    if (!copy) return [];
    const { target, field, value } = copy;
    const found = JSON.stringify(valueAt(target.fields, ...field)) ?? 'missing';
    const repair = fieldRepair(checkout.disk, target.path, field, value);
    const conflicts = rivals.some((rival) => !isDeepStrictEqual(rival.value, value));
    const evidence = target.at(field, `${found}, but package.json has ${JSON.stringify(value)}`);
    return [
      {
        evidence,
        repair: conflicts
          ? { ...repair, needsPerson: 'two mappings want different values there' }
          : repair,
      },
    ];
  });
  return [...drifts, ...wanted.filter((item) => 'file' in item).map((evidence) => ({ evidence }))];
}
