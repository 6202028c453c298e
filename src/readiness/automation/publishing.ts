import { allPackages, type Checkout } from '../checkout/checkout.js';
import { parseJson } from '../checkout/document.js';
import { Package } from '../checkout/package.js';
import { valueAt } from '../checkout/values.js';
import { shared } from '../shared-work.js';
import { packagesAimedAt } from './aim.js';
import { managerCallOf, programOf, type ManagerCall } from './command-line.js';
import { Trace, type Command } from './trace.js';
import { workflowsOf, type Step } from './workflows.js';

const PUBLISHING_ACTIONS =
  /^(?:JS-DevTools\/npm-publish|cycjimmy\/semantic-release-action|changesets\/action\/publish)@/i;
const PUBLISHERS = /^(?:semantic-release|multi-semantic-release|np|clean-publish)$/;
const PUBLISHERS_BY_VERB = /^(?:changeset|@changesets\/cli|lerna|nx|rush|beachball)$/;
const PUBLISH_IN_CODE = /\b(?:npm|pnpm|yarn)['"`,\s[]+publish\b/;

function isDryRun(words: string[]): boolean {
  return words.some((word) => /^--dry-?run(?:=true)?$/i.test(word));
}

/** A manager's own `publish`, unless it is a dry run. */
export function publishCallOf({ words }: Command): ManagerCall | undefined {
  const call = managerCallOf(words);
  const verb = call?.verb === 'stage' ? call.operands[0] : call?.verb;
  return verb === 'publish' && !isDryRun(words) ? call : undefined;
}

/** release-it is often set to do no more than raise the version. */
function releaseItPublishes(words: string[], { root, disk }: Checkout): boolean {
  const settings =
    root.field('release-it') ?? parseJson('', disk.text('.release-it.json') ?? '').fields;
  const isOff = valueAt(settings, 'npm') === false || valueAt(settings, 'npm', 'publish') === false;
  return !isOff && !words.some((word) => /^--no-npm(?:\.publish)?$/.test(word));
}

function isPublishing(command: Command, checkout: Checkout): boolean {
  const { words } = command;
  const program = programOf(words);
  if (isDryRun(words)) return false;
  if (program === 'release-it') return releaseItPublishes(words, checkout);
  if (PUBLISHERS_BY_VERB.test(program))
    return (
      words.includes('publish') ||
      (program === 'nx' &&
        words[1] === 'release' &&
        !/^(?:version|changelog|plan)/.test(words[2] ?? ''))
    );
  return PUBLISHERS.test(program) || publishCallOf(command) !== undefined;
}

/** Whether a step publishes to a registry. */
export function publishes({ uses, trace, inputs }: Step): boolean {
  if (PUBLISHING_ACTIONS.test(uses))
    return !(inputs.get('with.dry-run') ?? inputs.get('with.dry_run'))?.includes('true');
  return (
    trace.commands.some((command) => isPublishing(command, trace.checkout)) ||
    trace.programs.some((text) => PUBLISH_IN_CODE.test(text))
  );
}

/** The packages on whose own folder a script or a workflow runs `npm publish`. */
export const publishedWithNpm = shared(async (checkout: Checkout): Promise<Set<Package>> => {
  const ofScripts = new Trace(checkout);
  for (const pkg of allPackages(checkout))
    for (const name of pkg.scripts.keys()) ofScripts.scriptAlone(pkg, name);
  const { jobs } = await workflowsOf(checkout);
  const traces = [ofScripts, ...jobs.flatMap(({ steps }) => steps.map(({ trace }) => trace))];
  const packages = traces
    .flatMap(({ commands }) => commands)
    .flatMap((command) => {
      const call = publishCallOf(command);
      return call?.manager === 'npm' ? packagesAimedAt(call, command.folder, checkout) : [];
    });
  return new Set(packages);
});
