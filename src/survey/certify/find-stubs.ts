import { mapLimited } from '../../model/collections.js';
import type { Project } from '../../syntax/project.js';
import { isTestCode } from '../roles.js';
import { syntaxFact } from '../syntax-fact.js';
import { pythonStubs } from './python-stubs.js';
import { scriptStubs } from './script-stubs.js';
import type { FileStubs, Stub } from './stub.js';

export interface PlacedStub extends Stub {
  path: string;
}

const STUBS = syntaxFact<FileStubs>('stubs', { script: scriptStubs, python: pythonStubs });

export async function findStubs(
  project: Project,
  sources: readonly string[],
): Promise<PlacedStub[]> {
  const paths = sources.filter((path) => !isTestCode(path));
  const files = await mapLimited(paths, 16, (path) => project.facts(STUBS, path));
  const overridden = new Set(files.flatMap((file) => file?.overrides ?? []));
  return paths.flatMap((path, index) => {
    const stubs = (files[index]?.stubs ?? []).filter(({ qualname }) => !overridden.has(qualname));
    return stubs.map((stub) => ({ ...stub, path })).sort((left, right) => left.line - right.line);
  });
}
