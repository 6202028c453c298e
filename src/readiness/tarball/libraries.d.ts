declare module 'npm-packlist' {
  /** The part of an Arborist node that it reads. */
  interface Tree {
    path: string;
    package: Record<string, unknown>;
    isProjectRoot: boolean;
    edgesOut: Map<string, never>;
  }

  export default function packlist(
    tree: Tree,
    options?: { prefix?: string; workspaces?: string[] },
  ): Promise<string[]>;
}

declare module 'validate-npm-package-name' {
  export default function validate(name: string): {
    validForNewPackages: boolean;
    errors?: string[];
    warnings?: string[];
  };
}
