// The aliases and arguments of `config/services.yaml`.
import { foldersAbove, joinPaths } from '../../../../../../model/paths.js';
import { shortName } from '../../../../../../syntax/flow/php/names.js';
import { asObject, asText } from '../../../../../../syntax/packages/json.js';
import type { Project } from '../../../../../../syntax/project.js';
import type { Run } from '../../../../engine/run.js';
import { constant, type Constant } from '../../../../engine/values.js';
import { yamlEntries } from './yaml.js';

interface Services {
  /** The full name of a class, by the last name of the interface that it stands for. */
  aliases: Map<string, string>;
  /** By `Class $name`, or by `$name` for every class. */
  arguments: Map<string, Constant>;
}

async function readServices(project: Project, path: string): Promise<Services> {
  const found: Services = { aliases: new Map(), arguments: new Map() };
  const text = (await project.source(path))?.text ?? '';
  const sections = new Map(await yamlEntries(project, path));
  const parameters = sections.get('parameters') ?? {};
  const valueOf = (written: string): Constant => {
    const value = asText(parameters[/^%([^%]+)%$/.exec(written)?.[1] ?? '']) ?? written;
    const start = Math.max(0, text.indexOf(value));
    return constant(value, { path, start, end: start + value.length });
  };
  for (const [id, service] of Object.entries(sections.get('services') ?? {})) {
    const options = asObject(service);
    const target = asText(options.alias ?? options.class ?? service)?.replace(/^@/, '');
    if (target?.includes('\\')) found.aliases.set(shortName(id), target);
    const owner = id === '_defaults' ? '' : `${shortName(target ?? id)} `;
    const given = { ...asObject(options.bind), ...asObject(options.arguments) };
    for (const [name, value] of Object.entries(given)) {
      if (typeof value === 'string')
        found.arguments.set(owner + name.replace(/^.* /, ''), valueOf(value));
    }
  }
  return found;
}

function servicesOf(run: Run): Services | undefined {
  return run.ask('symfony-services', async (project) => {
    const path = foldersAbove(run.entry)
      .flatMap((folder) =>
        ['yaml', 'yml'].map((end) => joinPaths(folder, `config/services.${end}`)),
      )
      .find((one) => project.has(one));
    if (!path) return undefined;
    return project.memo(`symfony-services ${path}`, (inner) => readServices(inner, path));
  });
}

export function aliasOf(run: Run, name: string): string | undefined {
  return servicesOf(run)?.aliases.get(name);
}

/** The text that is given for a parameter, such as `$secret`, of a class's constructor. */
export function configuredArgument(run: Run, owner: string, name: string): Constant | undefined {
  const given = servicesOf(run)?.arguments;
  return given?.get(`${owner} ${name}`) ?? given?.get(name);
}
