// The files that stay where they are, whatever else moves.
import { joinPaths, nameOf, parentOf } from '../../model/paths.js';
import { parseProblemOf } from '../../survey/parse-problem.js';
import { packageRootOf } from '../../survey/packages.js';
import type { Outline } from '../../survey/recon/outline.js';
import { isBesideProduct, isTestCode, isToolConfig } from '../../survey/roles.js';
import { isPython, relativePath, withoutExtension } from '../../survey/source-paths.js';
import type { Survey } from '../../survey/survey.js';
import { isGenerated } from '../../syntax/generated-paths.js';
import { filesOf, resolvedImportsOf } from '../../syntax/import-targets.js';
import { isDeclarationFile } from '../../syntax/languages.js';
import type { Project } from '../../syntax/project.js';
import { PACKAGE_FILE } from '../../syntax/python/resolve.js';
import { frameworkOf } from './frameworks.js';
import { PATH_USES } from './path-use-facts.js';

const PLATFORMS = ['ios', 'android', 'native', 'web'];
/** setuptools ships only the packages and modules in such a list. */
const LISTS_PACKAGES = /^\s*(?:packages\s*=\s*\[\s*["'][\w.]+["']|py[-_]modules\s*=)/m;

/** The JavaScript that a declaration file describes, and moves with. */
export function describedBy(project: Project, path: string): string | undefined {
  const script = path.replace(/\.d\.([cm]?)ts$/, '.$1js');
  return script !== path && project.has(script) ? script : undefined;
}

function roleOf({ project, scope }: Survey, path: string): string | undefined {
  const inScope = relativePath(scope, path);
  const inPackage = relativePath(packageRootOf(project, path), path);
  if (isTestCode(inScope)) return 'it is test code';
  if (isToolConfig(inScope)) return 'it configures a tool';
  if (isGenerated(inScope)) return 'it is generated or vendored';
  if (isBesideProduct(inScope) || isBesideProduct(inPackage)) return 'it is an example or docs';
  const isAlone = isDeclarationFile(path) && !describedBy(project, path);
  return isAlone ? 'it is a declaration file' : undefined;
}

function neighbourReason(project: Project, path: string): string | undefined {
  const stem = withoutExtension(path);
  const extension = path.slice(stem.length);
  const isVariant = (platform: string): boolean =>
    stem.endsWith(`.${platform}`) || project.has(`${stem}.${platform}${extension}`);
  if (PLATFORMS.some(isVariant)) return 'the bundler picks its platform variant by path';
  const mock = joinPaths(parentOf(path), '__mocks__', nameOf(stem));
  const neighbours = [mock + extension, `${mock}.js`, `${stem}.pyi`];
  const neighbour = neighbours.find((file) => project.has(file));
  return neighbour && `${neighbour} belongs to it by its path`;
}

/** Python puts a script's own folder on its path, so from a tier's folder it would find nothing. */
async function isScriptWithNeighbours(
  project: Project,
  path: string,
  outline: Outline,
): Promise<boolean> {
  if (!outline.entry && !outline.runsOnLoad) return false;
  const isInPackage = project.has(joinPaths(parentOf(path), PACKAGE_FILE));
  if (isInPackage) return false;
  return (await resolvedImportsOf(project, path)).flatMap(filesOf).length > 0;
}

async function pythonReason(
  project: Project,
  path: string,
  outline: Outline,
): Promise<string | undefined> {
  if (/^__(?:init|main)__\.py$/.test(nameOf(path))) return 'Python finds it by its path';
  if (/[-. ].*\.py$/.test(nameOf(path))) return 'no import can name it, so it is run by its path';
  if (project.has(PACKAGE_FILE)) return 'its package starts above the project';
  if (await isScriptWithNeighbours(project, path, outline)) {
    return 'it is a script, and finds its imports from where it is';
  }
  for (const name of ['pyproject.toml', 'setup.py']) {
    const manifest = await project.source(joinPaths(packageRootOf(project, path), name));
    if (manifest && LISTS_PACKAGES.test(manifest.text)) {
      return `${manifest.path} lists the packages to ship, one by one`;
    }
  }
  return undefined;
}

/** Why a file must stay, if it must. `outline` is undefined where the file does not parse. */
export async function reasonToStay(
  survey: Survey,
  path: string,
  outline: Outline | undefined,
): Promise<string | undefined> {
  const { project } = survey;
  const role = roleOf(survey, path);
  if (role) return role;
  if (!outline) return `it does not parse (${(await parseProblemOf(project, path)) ?? 'no text'})`;
  const root = packageRootOf(project, path);
  const framework = await frameworkOf(project, root, relativePath(root, path));
  if (framework) return `${framework} finds it by its path`;
  const anchor = (await project.facts(PATH_USES, path))?.anchor;
  if (anchor) return `it ${anchor}`;
  const reason = isPython(path) ? await pythonReason(project, path, outline) : undefined;
  return reason ?? neighbourReason(project, path);
}
