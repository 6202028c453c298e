const NEVER_SOURCE = /(?:^|\/)(?:node_modules|\.git|__pycache__)\//;
const OUTPUT_FOLDER =
  /(?:^|\/)(?:dist|build|out|target|coverage|venv|env|\.venv|\.tox|\.cache|\.next|\.nuxt|\.svelte-kit|\.turbo|\.wrangler)\//;
const VENDORED =
  /(?:^|\/)(?:vendor|third_party|site-packages|\.yarn)\/|\.min\.[cm]?js$|(?:^|\/)\.pnp\.[\w.]+$/;

/** Inside a folder that never holds the project's own source. */
export function isNeverSource(path: string): boolean {
  return NEVER_SOURCE.test(path);
}

/** Inside a folder with the usual name of build output or of a virtual environment. */
function isInOutputFolder(path: string): boolean {
  return OUTPUT_FOLDER.test(path);
}

/** Build output or somebody else's code. Only the secrets check looks at it. */
export function isGenerated(path: string): boolean {
  return isNeverSource(path) || isInOutputFolder(path) || VENDORED.test(path);
}
