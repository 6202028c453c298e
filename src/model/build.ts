export interface Build {
  version: string;
  /** Changes with any change to the source, so a cache never outlives the code that filled it. */
  engineHash: string;
  rulesHash: string;
}

/** Defined by the bundler. */
declare const GATEPOST_BUILD: Build | undefined;

export const BUILD: Build =
  typeof GATEPOST_BUILD === 'undefined'
    ? { version: '0.0.0', engineHash: 'unbundled', rulesHash: 'unbundled' }
    : GATEPOST_BUILD;
