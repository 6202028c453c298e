// What a name means where no scope declares it: a class, a function, a constant or a variable.
import { getOrCreate } from '../../../../model/collections.js';
import type { Span } from '../../../../syntax/flow/form.js';
import { SCRIPT, shortName } from '../../../../syntax/flow/php/names.js';
import { helperFiles, mappedClassFile, namesakeFile } from '../../../../syntax/php/resolve.js';
import { exportOf, loadModule } from '../../engine/modules.js';
import { read } from '../../engine/origins.js';
import type { Run } from '../../engine/run.js';
import { isSecretName, setting } from '../../engine/settings.js';
import {
  constant,
  external,
  lazy,
  native,
  object,
  type Class,
  type Scope,
  type Value,
} from '../../engine/values.js';
import { PURE_FUNCTION, compute } from './computing.js';
import { anyRequest } from './frameworks/any-request.js';
import { superglobal } from './superglobals.js';
import { fileOfFunction, tells } from './tells.js';

/** Laravel's facades can be named without their namespace. */
const FACADE =
  /^\\(?:App|Artisan|Config|Crypt|DB|File|Log|Request|Response|Route|Storage|Telegram|Validator)$/;
/** Packages that are modelled, and whose classes are never the project's own. */
const MODELLED = /^\\(?:Illuminate|Psr|Longman)\\/;
/** These are given nothing that shows them to be worth a look, as they read the request themselves. */
const READS_REQUEST =
  /^\\(?:Telegram|TelegramBot|SergiX44)\\|\\(?:Request|Telegram|Flight|Yii|Craft)$/;
/** Storing a delivery in a table of logs is logging. */
const LOG_MODEL = /[a-z]Logs?$/;
const CONSTANTS = new Map([
  ['PHP_EOL', '\n'],
  ['DIRECTORY_SEPARATOR', '/'],
]);

/** The variables of the top level, which all the scripts of a request share. */
export const topLevel = (): Scope => ({ variables: new Map() });

/** The files that have been required, whose classes and functions are known everywhere. */
export const requiredFiles = (): Set<string> => new Set();

function declaredIn(run: Run, paths: Iterable<string>, name: string): Value | undefined {
  for (const path of paths) {
    const value = exportOf(run, path, name);
    if (value) return value;
  }
  return undefined;
}

export function classesIn(run: Run, path: string): Class[] {
  const cells = loadModule(run, path)?.scope.variables.values() ?? [];
  return [...cells].map(({ value }) => value).filter((value) => value.kind === 'class');
}

function isOfSdk(run: Run, name: string): boolean {
  return run.sdkCalls.some(({ from }) => name.startsWith(`\\${from}\\`));
}

/**
 * An application has one autoloader, which is that of the entry. A copy of an SDK in the repository
 * is still that SDK, unless composer.json calls it the project's own.
 */
function classFile(run: Run, name: string): string | undefined {
  const bare = name.slice(1);
  return run.ask(`class ${name}`, async (project) => {
    const mapped = await mappedClassFile(project, run.entry, bare);
    return mapped ?? (isOfSdk(run, name) ? undefined : namesakeFile(project, run.entry, bare));
  });
}

function packageClass(name: string): Value {
  const [first = '', ...rest] = name.slice(1).split('\\');
  if (FACADE.test(name)) return external('Illuminate', 'Support', 'Facades', first);
  if (/^\\(?:Str|Arr)$/.test(name)) return external('Illuminate', 'Support', first);
  if (first === 'Resend') return external(first, ...rest);
  return rest.length > 0 ? external(first, ...rest) : external('', first);
}

function loadClass(run: Run, name: string, from: string): Value {
  const isConfigured = run.sdkCalls.some((sdk) => sdk.isConfigured && `\\${sdk.from}` === name);
  if (isConfigured) return external(name.slice(1));
  if (MODELLED.test(name)) return packageClass(name);
  const required = declaredIn(run, [from, ...run.slot(requiredFiles)], name);
  const file = required ? undefined : classFile(run, name);
  return required ?? declaredIn(run, file ? [file] : [], name) ?? packageClass(name);
}

/** `name` starts with a backslash. The class's file is read when the value is first needed. */
export function classNamed(run: Run, name: string, from: string): Value {
  if (isOfSdk(run, name)) return loadClass(run, name, from);
  const short = shortName(name);
  return lazy(
    [name, LOG_MODEL.test(short) ? 'Log' : short],
    () => loadClass(run, name, from),
    () => MODELLED.test(name) || READS_REQUEST.test(name),
  );
}

/** The name by which a class was asked for, whether or not it has been read. */
export function nameOfClass(value: Value): string | undefined {
  const [name] = value.kind === 'lazy' && value.path.length === 2 ? value.path : [];
  return name?.startsWith('\\') ? name : undefined;
}

export function fileOfClass(run: Run, type: Value): string | undefined {
  const name = nameOfClass(type);
  if (name) return classFile(run, name);
  return type.kind === 'class' || type.kind === 'function' ? type.definition.at.path : undefined;
}

function declaredAnywhere(run: Run, name: string, at: Span): Value | undefined {
  const helpers = run.ask('helpers', (project) => helperFiles(project, run.entry)) ?? [];
  const loaded = declaredIn(run, [at.path, ...run.slot(requiredFiles), ...helpers], name);
  const file = loaded ? undefined : fileOfFunction(run, name);
  return file ? exportOf(run, file, name) : loaded;
}

export function functionNamed(run: Run, name: string, at: Span): Value {
  const configured = run.sdkCalls.find(
    (sdk) => sdk.isConfigured && sdk.call.toLowerCase() === name,
  );
  if (configured) return external(configured.from, configured.call);
  const builtIn = external('', name);
  const own = declaredIn(run, [at.path, ...run.slot(requiredFiles)], name);
  // Polyfills of these are common, and never run.
  if (run.primitive(builtIn) && (!own || /^(?:hash_equals|getallheaders|str_\w+)$/.test(name)))
    return builtIn;
  if (own ?? !PURE_FUNCTION.test(name)) return own ?? declaredAnywhere(run, name, at) ?? builtIn;
  return native((call) => compute(run, name, call));
}

/** What a file that is not in the repository, such as a `config.php`, may have defined. */
function undeclared(run: Run, name: string): Value {
  if (name === 'request') return run.slot(anyRequest);
  return isSecretName(name) ? setting(run, name) : external(undefined, name);
}

function constantNamed(run: Run, name: string, at: Span): Value {
  const cell = run.slot(topLevel).variables.get(name);
  if (cell) return read(run, cell);
  const bare = name.replace('const ', '');
  if (CONSTANTS.has(bare)) return constant(CONSTANTS.get(bare));
  if (/^(?:JSON|PHP|FILE|LOCK|CURL\w*|FILTER|INPUT|CASE|OPENSSL|ENT|E)_/.test(bare))
    return constant(bare);
  return declaredAnywhere(run, name, at) ?? setting(run, bare);
}

function variableNamed(run: Run, name: string): Value {
  const { variables } = run.slot(topLevel);
  if (name !== '$GLOBALS') return superglobal(run, name) ?? undeclared(run, name.replace('$', ''));
  return object({}, { fields: variables, get: (key) => undeclared(run, key.slice(1)) });
}

const classes = (): Map<Span, Value> => new Map();

/** A script may pass nothing to the class that receives for it, as that can read the request itself. */
function classAt(run: Run, name: string, at: Span): Value {
  const type = getOrCreate(run.slot(classes), at, () => classNamed(run, name, at.path));
  const isInScript =
    run.context.phase === 'request' && run.context.stack[0]?.definition.name === SCRIPT;
  if (!isInScript || LOG_MODEL.test(name)) return type;
  return (
    declaredIn(run, [at.path, ...run.slot(requiredFiles)], name) ??
    (tells(run, classFile(run, name)) ? run.force(type) : type)
  );
}

export function globalNamed(name: string, at: Span, run: Run): Value {
  if (name.startsWith('\\')) return classAt(run, name, at);
  if (name.startsWith('const ')) return constantNamed(run, name, at);
  return /^(?:\$|this$|super$)/.test(name)
    ? variableNamed(run, name)
    : functionNamed(run, name, at);
}

/** A file's top-level statements, as a function that runs in `scope`. */
export function scriptOf(run: Run, path: string, scope = run.slot(topLevel)): Value | undefined {
  const script = exportOf(run, path, SCRIPT);
  return script?.kind === 'function' ? { ...script, scope } : undefined;
}
