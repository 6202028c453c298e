import { getOrCreate } from '../../../model/collections.js';
import type { Lowered, Module, Span, Statement } from '../../../syntax/flow/form.js';
import type { Project } from '../../../syntax/project.js';
import { atStartUp } from './control.js';
import { read } from './origins.js';
import { bind } from './patterns.js';
import type { Language, Link, Run } from './run.js';
import {
  UNDEFINED,
  UNSET,
  external,
  isNothing,
  lazy,
  object,
  type Scope,
  type Value,
} from './values.js';

export interface LoadedModule {
  form: Module;
  scope: Scope;
}

interface KeptForm {
  form?: Lowered;
}

const MAX_KEPT_FORMS = 200;

const loadedModules = (): Map<string, LoadedModule> => new Map();

const formKey = (path: string): string => `webhooks-form ${path}`;

async function readForm(project: Project, language: Language, path: string): Promise<Lowered> {
  const file = await project.source(path);
  return file ? language.lower(file) : { error: 'it cannot be read' };
}

/** A form is many times the size of its text, so only the latest are kept. */
export async function lowerFile(
  project: Project,
  language: Language,
  path: string,
): Promise<Lowered> {
  const recent = await project.memo('webhooks-forms', () => new Set<KeptForm>());
  const kept = await project.memo<KeptForm>(formKey(path), async (inner) => ({
    form: await readForm(inner, language, path),
  }));
  const form = (kept.form ??= await readForm(project, language, path));
  recent.delete(kept);
  recent.add(kept);
  const [oldest] = recent;
  if (oldest && recent.size > MAX_KEPT_FORMS) {
    recent.delete(oldest);
    oldest.form = undefined;
  }
  return form;
}

function keptForm(project: Project, path: string): { value: Lowered } | undefined {
  const form = project.recall<KeptForm>(formKey(path))?.value.form;
  return form && { value: form };
}

/** Undefined where the file does not parse, or has not been read yet. */
export function formOf(run: Run, path: string): Module | undefined {
  const form = run.ask(
    formKey(path),
    (project) => lowerFile(project, run.language, path),
    (project) => keptForm(project, path),
  );
  return form && !('error' in form) ? form : undefined;
}

function startStatement(run: Run, statement: Statement, scope: Scope): void {
  if (statement.kind !== 'declare') return run.execute([statement], scope);
  const { target, value } = statement;
  const isEmpty = !value || (value.kind === 'literal' && (value.value ?? null) === null);
  // Code that is not simulated, such as a start-up hook, may fill an empty variable.
  if (isEmpty) return bind(run, target, UNSET, scope, 'declare');
  const canWait =
    statement.at.path !== run.entry && ['call', 'await', 'object'].includes(value.kind);
  if (!canWait || target.kind !== 'name') return run.execute([statement], scope);
  bind(
    run,
    target,
    lazy([target.name], () => atStartUp(run, () => run.evaluate(value, scope))),
    scope,
    'declare',
  );
}

/** Runs a file's top level, once. Outside the entry, a declaration waits until it is used. */
export function loadModule(run: Run, path: string): LoadedModule | undefined {
  const modules = run.slot(loadedModules);
  const form = modules.has(path) ? undefined : formOf(run, path);
  if (!form) return modules.get(path);
  const loaded = getOrCreate(modules, path, () => ({ form, scope: { variables: new Map() } }));
  for (const statement of form.body) {
    atStartUp(run, () => {
      startStatement(run, statement, loaded.scope);
      return UNDEFINED;
    });
  }
  return loaded;
}

/** The files whose top level has been run so far. */
export function modulesOf(run: Run): LoadedModule[] {
  return [...run.slot(loadedModules).values()];
}

function ownExport(
  run: Run,
  { form, scope }: LoadedModule,
  name: string,
  at: Span,
): Value | undefined {
  if (form.whole) {
    const whole = run.force(run.evaluate(form.whole, scope));
    const value =
      whole.kind === 'object' || name !== 'default' ? run.member(whole, name, at) : UNDEFINED;
    const isMissing =
      isNothing(value) || (whole.kind === 'object' && !!whole.get && name === 'default');
    if (!isMissing) return value;
    return name === 'default' ? whole : undefined;
  }
  const expression = form.exports?.get(name);
  if (expression) return run.evaluate(expression, scope);
  const cell = form.exports ? undefined : scope.variables.get(name);
  return cell && read(run, cell);
}

/** Where an import leads. Reading the file there along with it saves repeating the run for that. */
export function linkOf(run: Run, from: string, specifier: string, readsFile = true): Link {
  const { language } = run;
  const key = `webhooks-link ${from} ${specifier}`;
  const question = async (project: Project): Promise<Link> => {
    const link = await project.memo(key, (inner) => language.link(inner, from, specifier));
    if (readsFile && link && !('module' in link)) await lowerFile(project, language, link.path);
    return link;
  };
  return run.ask(key, question, (project) =>
    language.linkAtOnce
      ? { value: language.linkAtOnce(project, from, specifier) }
      : project.recall(key),
  );
}

/** What a file exports under that name, through any re-exports. */
export function exportOf(
  run: Run,
  path: string,
  name: string,
  seen = new Set<string>(),
): Value | undefined {
  const loaded = seen.has(path) ? undefined : loadModule(run, path);
  if (!loaded) return undefined;
  seen.add(path);
  const own = ownExport(run, loaded, name, { path, start: 0, end: 0 });
  if (own) return own;
  const links = loaded.form.reexports.map((specifier) => linkOf(run, path, specifier));
  for (const link of links) {
    const value = link && !('module' in link) ? exportOf(run, link.path, name, seen) : undefined;
    if (value) return value;
  }
  const outside = links.find((link) => link && 'module' in link);
  return outside && 'module' in outside
    ? external(outside.module, ...outside.path, name)
    : undefined;
}

/** A file, and how the file `from` names it. */
interface Imported {
  from: string;
  specifier: string;
  path: string;
}

/** An export, or else a module of that name inside the package. */
function moduleMember(run: Run, { from, specifier, path }: Imported, name: string): Value {
  const own = exportOf(run, path, name);
  const inner = run.language.submodule?.(specifier, name);
  const link = inner === undefined ? undefined : linkOf(run, from, inner);
  if (!inner || !link || 'module' in link) return own ?? external(undefined, name);
  const isShadowed = own && run.force(own).kind !== 'external';
  return isShadowed ? own : moduleValue(run, { from, specifier: inner, path: link.path });
}

function moduleValue(run: Run, imported: Imported): Value {
  const loaded = loadModule(run, imported.path);
  if (!loaded && !run.language.submodule) return external(undefined, imported.path);
  if (loaded?.form.whole) return run.evaluate(loaded.form.whole, loaded.scope);
  return object({}, { get: (name) => moduleMember(run, imported, name) });
}

function resolveImport(run: Run, at: Span, specifier: string, name: string | undefined): Value {
  const link = linkOf(run, at.path, specifier);
  const configured = run.sdkCalls.some(
    (call) => call.isConfigured && call.from === specifier && call.call === name,
  );
  if (name && configured) return external(specifier, name);
  if (link && !('module' in link)) {
    const wanted = link.name ?? name;
    const imported = { from: at.path, specifier, path: link.path };
    if (wanted === undefined) return moduleValue(run, imported);
    const value = moduleMember(run, imported, wanted);
    return link.name && name ? run.member(value, name, at) : value;
  }
  const whole = link ? external(link.module, ...link.path) : external(undefined, specifier);
  return name === undefined || name === 'default' ? whole : run.member(whole, name, at);
}

export function importValue(
  run: Run,
  source: { at: Span; specifier: string; name?: string },
): Value {
  const { at, specifier, name } = source;
  // What is read from a global request has to be read at once, in its order.
  const modelled = run.language.values?.[`${specifier}:${name}`];
  if (modelled) return modelled(run);
  const isOfPackage = (): boolean => {
    if (specifier.startsWith('.')) return false;
    const link = linkOf(run, at.path, specifier, false);
    return link !== undefined && 'module' in link;
  };
  const compute = (): Value => atStartUp(run, () => resolveImport(run, at, specifier, name));
  return lazy([specifier, name ?? ''], compute, isOfPackage);
}
