import type { Literal } from '../../../syntax/flow/form.js';
import { signsOf } from './observe.js';
import type { Run } from './run.js';
import { constant, type Setting, type Value } from './values.js';

const ENVIRONMENT =
  /(?:^|[._])(?:(?:node|app|vercel|flask|deploy|deno)_?)?(?:env|environment|stage)$|^mode$/i;
const DEVELOPMENT_FLAG =
  /(?:^|\.)(?:(?:app_|flask_|django_)?debug|(?:is_?)?(?:dev|development|testing)|is_?(?:test|local))(?:_?mode)?$/i;
const PRODUCTION_FLAG = /(?:^|\.)(?:prod|is_?prod(?:uction)?)$/i;
const SECRET = /secret|token|key|password|passphrase|hmac|signing|signature|webhook_?id|whsec/i;
const SWITCH =
  /skip|disable|enable|bypass|verify_?(?:sig|web)|validate|require|allow|insecure|ignore/i;

export function isSecretName(name: string): boolean {
  return SECRET.test(name) && !SWITCH.test(name);
}

/** Symfony, among others, has a shorter name for production. */
export function isProduction(name: unknown): boolean {
  return name === 'production' || name === 'prod';
}

/** Notes the other text, if one of the two is the name of the environment. */
export function noteEnvironment(run: Run, one: Literal, other: Literal): void {
  const { environment = 'production' } = run.scenario;
  if (one === environment) run.environments.add(String(other));
  if (other === environment) run.environments.add(String(one));
}

/** Reads an environment variable or an entry of the configuration, as the scenario has it. */
export function setting(run: Run, name: string, fallback?: Value): Value {
  const { environment = 'production', unsetSettings } = run.scenario;
  if ([ENVIRONMENT, DEVELOPMENT_FLAG, PRODUCTION_FLAG].some((pattern) => pattern.test(name))) {
    run.readsEnvironment = true;
    if (ENVIRONMENT.test(name)) return constant(environment);
    return constant(environment === (PRODUCTION_FLAG.test(name) ? 'production' : 'development'));
  }
  signsOf(run)?.names.add(name);
  return fallback && unsetSettings?.includes(name) ? fallback : { kind: 'setting', name };
}

/** The secrets whose presence start-up code has tested. */
export const startUpTests = (): Set<string> => new Set();

/** A secret is set unless the scenario unsets it. Any other setting may be on or off. */
export function settingTruth(run: Run, { name }: Setting): boolean | undefined {
  if (run.scenario.unsetSettings?.includes(name)) return false;
  if (!isSecretName(name) && !run.scenario.secrets?.includes(name)) return undefined;
  const tested = run.context.phase === 'setup' ? run.slot(startUpTests) : run.trace.testedSettings;
  tested.add(name);
  return true;
}
