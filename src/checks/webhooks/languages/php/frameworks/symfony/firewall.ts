// The authenticators that `config/packages/security.yaml` puts before a path.
import { foldersAbove, joinPaths } from '../../../../../../model/paths.js';
import type { Span } from '../../../../../../syntax/flow/form.js';
import { className } from '../../../../../../syntax/flow/php/names.js';
import {
  asObject,
  asText,
  asTexts,
  type JsonObject,
} from '../../../../../../syntax/packages/json.js';
import type { Project } from '../../../../../../syntax/project.js';
import { serviceOf } from '../../../../engine/classes.js';
import { branch, halt } from '../../../../engine/control.js';
import { noteEscape } from '../../../../engine/observe.js';
import { callLayer } from '../../../../engine/requests.js';
import type { Run } from '../../../../engine/run.js';
import { UNDEFINED, native, type Class } from '../../../../engine/values.js';
import { classNamed, fileOfClass } from '../../symbols.js';
import { tellingFiles, tells } from '../../tells.js';
import { httpRequest } from '../http-foundation.js';
import { yamlEntries } from './yaml.js';

const AUTHENTICATOR = /extends\s+AbstractAuthenticator\b/;
const OPEN_TO_ALL = /^(?:PUBLIC_ACCESS|IS_AUTHENTICATED_ANONYMOUSLY)$/;

interface Firewall {
  authenticators: string[];
  /** A request that no authenticator takes up is refused. */
  isClosed: boolean;
}

function matchesPath(pattern: unknown, path: string): boolean {
  try {
    return new RegExp(asText(pattern) ?? '').test(path);
  } catch {
    // A pattern that only PHP can read.
    return false;
  }
}

function firewallIn(security: JsonObject, path: string): Firewall {
  const firewalls = Object.values(asObject(security.firewalls)).map(asObject);
  const firewall = firewalls.find(({ pattern }) => matchesPath(pattern, path)) ?? {};
  const rules = Array.isArray(security.access_control) ? security.access_control.map(asObject) : [];
  const rule = rules.find((one) => matchesPath(one.path, path)) ?? {};
  return {
    authenticators: asTexts(firewall.custom_authenticators ?? firewall.custom_authenticator),
    isClosed: asTexts(rule.roles ?? rule.role).some((role) => !OPEN_TO_ALL.test(role)),
  };
}

async function readFirewall(
  project: Project,
  from: string,
  path: string,
): Promise<Firewall | undefined> {
  const file = foldersAbove(from)
    .map((folder) => joinPaths(folder, 'config/packages/security.yaml'))
    .find((one) => project.has(one));
  const security = file && new Map(await yamlEntries(project, file)).get('security');
  return security ? firewallIn(security, path) : undefined;
}

function authenticate(run: Run, type: Class, isClosed: boolean, at: Span): void {
  const call = { at, args: [run.slot(httpRequest)] };
  const value = native(() => {
    const self = serviceOf(run, type);
    return branch(run, type.definition.at, run.callMethod(self, 'supports', call), (supports) => {
      if (supports) return run.callMethod(self, 'authenticate', call);
      return isClosed ? halt(run) : UNDEFINED;
    });
  });
  callLayer(run, { value, at }, []);
}

/** Runs the authenticators that speak of webhooks. `isGuarded`: the controller asks for a login. */
export function passFirewall(run: Run, path: string, isGuarded: boolean, at: Span): void {
  const [file] = tellingFiles(run, AUTHENTICATOR);
  if (!file) return;
  const firewall = run.ask(`symfony-firewall ${path}`, (project) =>
    readFirewall(project, at.path, path),
  );
  const place = { path: file, start: 0, end: 0 };
  if (!firewall)
    return noteEscape(run, place, 'the firewall may pass the request to an authenticator');
  for (const name of firewall.authenticators) {
    const given = classNamed(run, className(name), at.path);
    const type = tells(run, fileOfClass(run, given)) ? run.force(given) : undefined;
    if (type?.kind === 'class') authenticate(run, type, firewall.isClosed || isGuarded, at);
  }
}
