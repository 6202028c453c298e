import { extensionOf } from '../model/paths.js';
import type { FactKind } from './facts.js';
import { isDeclarationFile, isScript, languageOf } from './languages.js';
import type { MemberUse, ModuleFacts } from './module-shape.js';

export * from './module-shape.js';

/** JS, TS, a component or Python. */
export function isModule(path: string): boolean {
  return isScript(path) || languageOf(path) === 'python';
}

const variantOf = (path: string): string =>
  isDeclarationFile(path) ? `d.${extensionOf(path)}` : extensionOf(path);

const readerFor = (
  path: string,
): Promise<typeof import('./python/imports.js') | typeof import('./javascript/module.js')> =>
  isScript(path) ? import('./javascript/module.js') : import('./python/imports.js');

export const moduleFacts: FactKind<ModuleFacts> = {
  id: 'module',
  appliesTo: isModule,
  variantOf,
  extract: async (file) => (await readerFor(file.path)).readModule(file),
};

/** Apart from `moduleFacts`, because it takes a walk of the whole tree and few files need it. */
export const memberFacts: FactKind<MemberUse[]> = {
  id: 'members',
  appliesTo: isModule,
  variantOf,
  extract: async (file) => (await readerFor(file.path)).readMemberUses(file),
};
