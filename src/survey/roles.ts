// Source files that are not the product's own code, told by their path.
import { isDeclarationFile } from '../syntax/languages.js';

const TEST_FILE = /\.(?:test|spec)\.[^/]+$|(?:^|\/)(?:__tests__\/|test_[^/]*\.py$)|_test\.py$/;
const TEST_SUPPORT =
  /(?:^|\/)(?:(?:[\w-]+-)?tests?|specs?|e2e|cypress|fixtures?|test-d|__(?:mocks|fixtures|snapshots)__)\/|(?:^|\/)(?:conftest|tests?|setupTests|test[-_.]setup)\.\w+$|[.-](?:test-d|tst|e2e|e2e-spec|cy|bench|stories|story)\.\w+$/;
const TOOL_CONFIG =
  /(?:^|\/)\.[^/]|\.(?:config|conf|setup|workspace)\.(?:[\w-]+\.)?[cm]?[jt]s$|(?:^|\/)(?:(?:gulp|grunt|knex|danger|plop)file(?:\.\w+)?|(?:webpack|rollup)\.[\w.]+|gatsby-\w+)\.[cm]?[jt]sx?$|(?:^|\/)(?:setup|noxfile|fabfile|manage|gunicorn\.conf)\.py$/i;
const APP_CONFIG = /(?:^|\/)src\/(?:.+\/[^/]+|(?:app|db|database|env))\.config\.\w+$/;
const SIDE_FOLDER = /^(?:docs?|examples?|samples?|demos?|bench(?:marks?)?|templates?)\//;

/** A file that a test runner would pick up by its name. */
export function isTestFile(path: string): boolean {
  return TEST_FILE.test(path);
}

/** A test, or a helper, mock or fixture of tests. */
export function isTestCode(path: string): boolean {
  return TEST_FILE.test(path) || TEST_SUPPORT.test(path);
}

export function isToolConfig(path: string): boolean {
  return TOOL_CONFIG.test(path) && !APP_CONFIG.test(path);
}

/** An example, a benchmark or part of the docs. The path is relative to its package. */
export function isBesideProduct(pathInPackage: string): boolean {
  return SIDE_FOLDER.test(pathInPackage);
}

export function isProductCode(path: string): boolean {
  return ![isTestCode, isToolConfig, isDeclarationFile, isBesideProduct].some((is) => is(path));
}
