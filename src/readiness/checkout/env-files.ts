import { nameOf } from '../../model/paths.js';
import type { Evidence } from '../result.js';
import type { Checkout } from './checkout.js';
import type { Package } from './package.js';

const LOADERS = /^(?:dotenv|dotenv-cli|dotenvx|@dotenvx\/dotenvx|env-cmd)$/;
/** `.env` as the start of a file's name, which it is not in `process.env`. */
const NAMED_IN_SCRIPT = /(?:^|[\s='"/])\.env(?:$|[\s.'";&|)-])/;

export function isEnvFile(path: string): boolean {
  return /^\.env(?:$|[.-])/.test(nameOf(path));
}

export function isEnvTemplate(path: string): boolean {
  return isEnvFile(path) && /example|sample|template/i.test(nameOf(path));
}

/** The env files beside a package.json, ignored ones too. */
export function envFilesOf(pkg: Package, { disk }: Checkout): string[] {
  return disk.filesIn(pkg.folder).filter(isEnvFile);
}

/** What shows that a package uses env files, if anything does. */
export function envFileUse(pkg: Package, checkout: Checkout): Evidence | undefined {
  const [file] = envFilesOf(pkg, checkout);
  if (file !== undefined) return { file };
  const loader = pkg.uses(LOADERS);
  if (loader) return pkg.manifest.at([loader.field, loader.name]);
  const [script] = [...pkg.scripts].find(([, command]) => NAMED_IN_SCRIPT.test(command)) ?? [];
  return script === undefined ? undefined : pkg.manifest.at(['scripts', script]);
}
