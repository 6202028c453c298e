/** How a language's files are picked. Every hook loads these, so they import nothing else. */
export interface Patterns {
  /** Routes that a root may mount. */
  mountable?: RegExp;
  /** What tells such a file from one whose `.post(…)` is a client's. */
  server?: RegExp;
  /** Routes that stand alone. */
  routes: RegExp;
  /** Paths at which any file is a route. */
  routePaths?: RegExp;
  root: RegExp;
  /** The declaration of a global function. */
  library?: RegExp;
  /** The parameters of a function that takes a request. */
  receiver?: RegExp;
}
