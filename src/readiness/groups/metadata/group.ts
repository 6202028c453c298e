import { unique } from '../../../model/collections.js';
import { count } from '../../../model/words.js';
import { asTexts } from '../../../syntax/packages/json.js';
import { Document } from '../../checkout/document.js';
import { findDocument, README } from '../../checkout/documents.js';
import { isEmpty, listOf, textOf, valueAt, type FieldPath } from '../../checkout/values.js';
import type { ReleaseCheck, ReleaseGroup } from '../../release-context.js';
import { fail, info, pass, skip, warn, type Evidence } from '../../result.js';
import { metadataDriftOf, syncItemsOf } from './drift.js';
import { serverFilesOf } from './server-file.js';

const MAX_DESCRIPTION = 100;
const RANGE = /^latest$|^[\^~<>=]|\|\|| - |(?:^|\.)[xX*](?:\.|$)/;
const SMOKE_TEST =
  /smoke|\/health|\bhealth[ -]?check|modelcontextprotocol\/inspector|mcp[ -]inspector/i;
const NO_SERVER = skip('There is no MCP server.json.');

function faultsIn(server: Document): Evidence[] {
  if (server.fault) return [server.fault];
  const { name, description, version, packages = [] } = server.fields;
  const faults: Evidence[] = [];
  const expect = (holds: unknown, field: FieldPath, detail: string): void => {
    if (!holds) faults.push(server.at(field, detail));
  };
  expect(
    /^[a-zA-Z\d.-]+\/[\w.-]+$/.test(textOf(name) ?? ''),
    ['name'],
    'it must be namespace/name',
  );
  const { length } = [...(textOf(description) ?? '')];
  expect(
    length >= 1 && length <= MAX_DESCRIPTION,
    ['description'],
    `it must have 1 to ${MAX_DESCRIPTION} characters`,
  );
  expect(textOf(version), ['version'], 'missing');
  expect(Array.isArray(packages), ['packages'], 'it must be a list');
  const entries = [...listOf(packages).keys()].map((index) => ['packages', index]);
  for (const field of entries.flatMap((entry) =>
    ['registryType', 'identifier', 'transport'].map((key) => [...entry, key]),
  )) {
    expect(!isEmpty(valueAt(server.fields, ...field)), field, 'missing');
  }
  for (const field of [['version'], ...entries.map((entry) => [...entry, 'version'])]) {
    expect(
      !RANGE.test(textOf(valueAt(server.fields, ...field)) ?? ''),
      field,
      'it must be one exact version',
    );
  }
  return faults;
}

const serverJson: ReleaseCheck = {
  id: 'metadata/server-json',
  examines:
    '`name` is `namespace/name`, `description` has 1 to 100 characters, `version` is set, no version is a range or `latest`, and each of `packages` has `registryType`, `identifier` and `transport`.',
  unmet: 'fail',
  remedy: 'Correct these fields: the MCP registry would refuse the file.',
  async test(pkg, release) {
    const servers = await serverFilesOf(pkg, release);
    if (servers.length === 0) return NO_SERVER;
    const faults = servers.flatMap(faultsIn);
    return faults.length > 0
      ? fail('server.json is not valid.', faults)
      : pass('server.json is valid.');
  },
};

const sync: ReleaseCheck = {
  id: 'metadata/sync',
  examines:
    "If there are npm entries, one has this package's name and version, and `name` equals `mcpName`. `version` is the package's, or that with a `-suffix`. The repository URLs agree, and so do the mappings in `metadata.sync`.",
  unmet: 'fail',
  remedy: 'Run `gatepost sync`, and add to package.json whatever it lacks.',
  async test(pkg, release) {
    if ((await serverFilesOf(pkg, release)).length + syncItemsOf(pkg, release).length === 0)
      return NO_SERVER;
    const drifts = await metadataDriftOf(pkg, release);
    if (drifts.length === 0) return pass('The metadata agrees with package.json.');
    return fail(
      `${count(drifts.length, 'value differs', 'values differ')} from package.json.`,
      drifts.map(({ evidence }) => evidence),
    );
  },
  repairs: async (pkg, release) =>
    (await metadataDriftOf(pkg, release)).flatMap(({ repair }) => repair ?? []),
};

function secretInputs(value: unknown): string[] {
  if (typeof value !== 'object' || value === null) return [];
  const own = valueAt(value, 'isSecret') === true ? asTexts(valueAt(value, 'name')) : [];
  return [...own, ...Object.values(value).flatMap(secretInputs)];
}

const mcpDocs: ReleaseCheck = {
  id: 'metadata/mcp-docs',
  examines:
    'The README names each `isSecret` variable or header, and a smoke test exists as a script or is documented.',
  unmet: 'warn; only the smoke test is missing: info',
  remedy: 'Say in the README which secrets the server needs, and how to try it.',
  async test(pkg, release) {
    const servers = (await serverFilesOf(pkg, release)).filter(({ fault }) => !fault);
    if (servers.length === 0) return NO_SERVER;
    const file =
      findDocument(release, README, [pkg.folder]) ?? findDocument(release, README) ?? 'README.md';
    const text = release.disk.text(file) ?? '';
    const secrets = unique(servers.flatMap(({ fields }) => secretInputs(fields)));
    const unnamed = secrets.filter((name) => !text.toLowerCase().includes(name.toLowerCase()));
    if (unnamed.length > 0)
      return warn(
        'The README does not name each secret.',
        unnamed.map((field) => ({ file, field })),
      );
    const hasSmokeTest = [text, ...[...pkg.scripts].flat()].some((each) => SMOKE_TEST.test(each));
    return hasSmokeTest
      ? pass('Secrets and a smoke test are documented.')
      : info('No smoke test is documented.', [{ file }]);
  },
};

export const metadataGroup: ReleaseGroup = {
  title: 'MCP metadata',
  about:
    'For each package with an MCP server.json: one whose `$schema` says so, that has `packages` or `remotes`, or whose package.json has `mcpName`.',
  scope: 'package',
  checks: [serverJson, sync, mcpDocs],
};
