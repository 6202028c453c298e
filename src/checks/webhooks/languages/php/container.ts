// What a dependency container gives for a class, or for a parameter.
import { nameOf } from '../../../../model/paths.js';
import type { Parameter, Span } from '../../../../syntax/flow/form.js';
import { className } from '../../../../syntax/flow/php/names.js';
import { nameIn } from '../../../../syntax/flow/walk.js';
import { escapePattern } from '../../catalog/tells.js';
import { construct, findMember, lineageOf, serviceOf } from '../../engine/classes.js';
import { atStartUp, truthOf } from '../../engine/control.js';
import { argument, mapOptions } from '../../engine/data.js';
import type { Primitive, Run } from '../../engine/run.js';
import { isSecretName, setting } from '../../engine/settings.js';
import { named } from '../../engine/tables.js';
import {
  UNDEFINED,
  external,
  lazy,
  native,
  object,
  stringOf,
  type Class,
  type Scope,
  type Value,
} from '../../engine/values.js';
import { bindingOf, idOf } from './bindings.js';
import { httpRequest, isRequestClass } from './frameworks/http-foundation.js';
import { psrRequest } from './frameworks/psr-7.js';
import { aliasOf, configuredArgument } from './frameworks/symfony/services.js';
import { classNamed, classesIn, nameOfClass } from './symbols.js';
import { tellingFiles } from './tells.js';

/** An interface stands for its alias, or for its one implementation among the files that speak of webhooks. */
function implementationOf(run: Run, type: Class): Class {
  const { name = '', members } = type.definition;
  if (members.some(({ value }) => value?.kind === 'function')) return type;
  const alias = aliasOf(run, name);
  const aliased = alias && run.force(classNamed(run, className(alias), run.entry));
  if (aliased && aliased.kind === 'class') return aliased;
  const files = tellingFiles(
    run,
    new RegExp(`\\bimplements\\s[^{]{0,200}\\b${escapePattern(name)}\\b`),
  );
  const [only, ...others] = files
    .flatMap((path) => classesIn(run, path))
    .filter((one) => lineageOf(run, one).includes(type));
  return only && others.length === 0 ? only : type;
}

const boundServices = (): Map<string, Value> => new Map();

function made(run: Run, lazyBinding: Value): Value {
  return mapOptions(lazyBinding, (option) => {
    const binding = run.force(option);
    if (binding.kind === 'class') return serviceOf(run, binding);
    if (binding.kind !== 'function') return binding;
    const args = [external('Psr', 'Container')];
    return atStartUp(run, () => run.call(binding, { at: binding.definition.at, args }));
  });
}

/** What is bound to a class or a name. A factory that asks for its own class gets a plain one. */
function boundService(run: Run, wanted: Value): Value | undefined {
  const id = idOf(wanted) ?? '';
  const services = run.slot(boundServices);
  if (services.has(id)) return services.get(id) === UNDEFINED ? undefined : services.get(id);
  const binding = bindingOf(run, id);
  if (!binding) return undefined;
  services.set(id, UNDEFINED);
  services.set(id, made(run, binding));
  return services.get(id);
}

/** `wanted` is a class, or the name of a service. */
export function instanceFor(run: Run, wanted: Value): Value {
  const type = run.force(wanted);
  const bound = boundService(run, type);
  if (bound) return bound;
  if (type.kind === 'constant') return external(undefined, String(type.value));
  if (type.kind === 'class') return serviceOf(run, implementationOf(run, type));
  if (type.kind === 'external' && isRequestClass(type)) return run.slot(httpRequest);
  if (type.kind === 'external' && type.path.at(-1) === 'ServerRequestInterface')
    return psrRequest(run);
  if (type.kind !== 'external' || type.path.at(-1) !== 'RequestStack') return type;
  return object(
    named(
      'getCurrentRequest getMainRequest getMasterRequest',
      native(() => run.slot(httpRequest)),
    ),
  );
}

/** `%env(string:NAME)%` and `%name%` are both settings. */
function parameterNamed(run: Run, written: string): Value {
  return setting(run, written.replace(/^%(?:env\()?|\)?%$/g, '').replace(/^.*:/, ''));
}

/** The setting that `#[Autowire]` or Laravel's `#[Config]` asks for. */
function wiredSetting(run: Run, { decorators = [] }: Parameter, scope: Scope): Value | undefined {
  for (const attribute of decorators) {
    if (attribute.kind !== 'call' || !/\\(?:Autowire|Config)$/.test(nameIn(attribute.callee) ?? ''))
      continue;
    const [given] = attribute.args;
    const written = given && given.name !== 'service' && stringOf(run.evaluate(given.value, scope));
    if (written) return parameterNamed(run, written);
  }
  return undefined;
}

/** What `services.yaml` gives for a parameter with no class. */
function configuredValue(run: Run, { target }: Parameter): Value | undefined {
  const owner = nameOf(target.at.path).replace(/\.php$/, '');
  const given = target.kind === 'name' ? configuredArgument(run, owner, target.name) : undefined;
  const written = stringOf(given) ?? '';
  // The parameter's own name says more than that of its setting, and a service is not read.
  return /^[%@]/.test(written) ? undefined : given;
}

export function provide(run: Run, parameter: Parameter, scope: Scope): Value {
  const { target, type, fallback } = parameter;
  const name = target.kind === 'name' ? target.name.slice(1) : '';
  const wired = wiredSetting(run, parameter, scope);
  if (wired) return wired;
  if (type) {
    const declared = run.evaluate(type, scope);
    return lazy([nameOfClass(declared) ?? '', name], () => instanceFor(run, declared));
  }
  const configured = configuredValue(run, parameter);
  if (configured) return configured;
  // A secret whose default is empty is surely bound to a setting.
  const given = fallback && run.evaluate(fallback, scope);
  return given && (!isSecretName(name) || truthOf(run, given)) ? given : setting(run, name);
}

/** A controller or middleware, which is made anew for each request. */
export function instantiate(run: Run, lazyType: Value, at: Span): Value {
  const type = run.force(lazyType);
  if (type.kind !== 'class') return type;
  const bound = boundService(run, type);
  if (bound) return bound;
  const found = findMember(lineageOf(run, type), 'constructor');
  const parameters =
    found?.member.value?.kind === 'function' ? found.member.value.definition.parameters : [];
  const args = parameters.map((parameter) =>
    provide(run, parameter, found?.owner.scope ?? type.scope),
  );
  return construct(run, type, { at, args });
}

const fromContainer: Primitive = (call, run, { path }) => {
  const wanted = argument(call, 0);
  const [owner = '', id] = [path.at(-2), stringOf(wanted)];
  if (id !== undefined && /ParameterBag|ContainerBag/.test(owner)) return parameterNamed(run, id);
  if (!/container|^(?:this|c|app|Application)$/i.test(owner)) return undefined;
  return instanceFor(run, wanted);
};

export const CONTAINERS: Record<string, Primitive> = {
  ...named('*:get *:make', fromContainer),
  '*:getParameter': (call, run) => parameterNamed(run, stringOf(call.args[0]) ?? 'a secret'),
};
