import type { ReadinessCheck } from '../../check.js';
import { envFilesOf, envFileUse, isEnvTemplate } from '../../checkout/env-files.js';
import { info, pass, skip, warn } from '../../result.js';

export const envFiles: ReadinessCheck = {
  id: 'preflight/env-files',
  examines: 'An env file that is not a template exists, or each one in `preflight.env_files`.',
  unmet: 'warn if env files are used or configured, else info',
  remedy: 'Create the env file, and fill in your own values.',
  traits: ['machine'],
  test(pkg, checkout) {
    const { checks, env_files: expected } = checkout.config.preflight;
    if (!checks.env_files) return skip('Turned off in the config.');
    if (expected.length > 0) {
      const paths = expected.map((name) => pkg.path(name));
      const missing = paths.filter((path) => !checkout.disk.isFile(path));
      if (missing.length === 0) return pass('Each configured env file is there.');
      const evidence = missing.map((file) => ({ file, detail: 'missing' }));
      return warn('A configured env file is missing.', evidence);
    }
    const files = envFilesOf(pkg, checkout);
    const local = files.find((path) => !isEnvTemplate(path));
    if (local) return pass(`${local} is there.`);
    const use = envFileUse(pkg, checkout);
    if (!use) return info('There is no env file, and nothing loads one.');
    const remedy =
      files[0] && `Copy ${files[0]} to ${pkg.path('.env')}, and fill in your own values.`;
    return warn('Env files are used, but there is none to load.', [use], remedy);
  },
};
