import { joinPaths } from '../../model/paths.js';
import type { Evidence } from '../result.js';
import type { Document } from './document.js';
import { textMapOf, textOf, valueAt, type FieldPath } from './values.js';

/** Where a workspace keeps its samples and its site, which often do not bother to be private. */
const UNPUBLISHED_PLACE =
  /^(?:docs|website|www)$|(?:^|\/)(?:tests?|__tests__|_*fixtures?_*|examples?|playgrounds?)\//;

/** Peer dependencies are the consumer's to install, so they are not among these. */
export const INSTALLED_FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies'];
export const RUNTIME_FIELDS = ['dependencies', 'optionalDependencies', 'peerDependencies'];

export interface Dependency {
  field: string;
  name: string;
  range: string;
}

/** `undeclared` is a `packages/NAME` that no workspace pattern names. */
export type Role = 'root' | 'member' | 'undeclared';

export class Package {
  readonly name: string | undefined;
  readonly version: string | undefined;
  readonly scripts: ReadonlyMap<string, string>;
  readonly isPublishable: boolean;

  constructor(
    /** The root is the empty string. */
    readonly folder: string,
    readonly manifest: Document,
    readonly role: Role,
  ) {
    this.name = textOf(this.field('name'));
    this.version = textOf(this.field('version'));
    this.scripts = new Map([...textMapOf(this.field('scripts'))].filter(([, run]) => run.trim()));
    // npm refuses to publish for any truthy value, such as the string "true".
    const isPrivate = Boolean(this.field('private'));
    const isSample =
      UNPUBLISHED_PLACE.test(folder) && !this.field('files') && !this.field('publishConfig');
    this.isPublishable = !manifest.fault && !isPrivate && !isSample;
  }

  /** How reports name its folder. */
  get label(): string {
    return this.folder || '.';
  }

  field(...path: FieldPath): unknown {
    return valueAt(this.manifest.fields, ...path);
  }

  /** Evidence in its package.json. */
  at(...path: FieldPath): Evidence[] {
    return [this.manifest.at(path)];
  }

  /** The path, from the root, of a file in this package. */
  path(relative: string): string {
    return joinPaths(this.folder, relative);
  }

  dependencies(fields = INSTALLED_FIELDS): Dependency[] {
    return fields.flatMap((field) =>
      [...textMapOf(this.field(field))].map(([name, range]) => ({ field, name, range })),
    );
  }

  /** The first dependency that it installs and whose name matches. */
  uses(names: RegExp): Dependency | undefined {
    return this.dependencies().find(({ name }) => names.test(name));
  }

  /** Any script but the one that `npm init` writes, which only fails. */
  hasScript(name: string): boolean {
    const command = this.scripts.get(name);
    return command !== undefined && !/^\s*echo\b[^&;|]*no test specified/i.test(command);
  }
}
