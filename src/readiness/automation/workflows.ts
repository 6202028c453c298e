import { joinPaths } from '../../model/paths.js';
import { asObject, asTexts, type JsonObject } from '../../syntax/packages/json.js';
import { readDocument, type Checkout } from '../checkout/checkout.js';
import { Document } from '../checkout/document.js';
import { listOf, textOf, valueAt, type FieldPath } from '../checkout/values.js';
import type { Evidence } from '../result.js';
import { shared } from '../shared-work.js';
import { expand, withVariables, type Variables } from './expressions.js';
import { Trace } from './trace.js';

const WORKFLOW_FILE = /^\.github\/workflows\/[^/]+\.ya?ml$/;
const MAX_ACTION_DEPTH = 10;
/** Actions that run the command in one of their inputs. */
const COMMAND_INPUTS = [
  'run',
  'command',
  'publish',
  'publish-script',
  'build-command',
  'install-command',
];

export interface Step {
  place: Evidence;
  /** The action, as it is written. Empty for a `run` step. */
  uses: string;
  /** The action's inputs, each with every value that it can have. */
  inputs: Variables;
  /** The step as it is written. */
  source: JsonObject;
  folders: string[];
  trace: Trace;
}

export interface Job {
  id: string;
  workflow: Document;
  source: JsonObject;
  /** With the steps of local actions after the step that uses them. */
  steps: Step[];
}

export interface Workflows {
  /** Those that parse. */
  files: Document[];
  faults: Evidence[];
  jobs: Job[];
}

interface Setting {
  checkout: Checkout;
  variables: Variables;
  folder: string;
  depth: number;
}

function jobsIn(workflow: Document): [string, JsonObject][] {
  return Object.entries(asObject(workflow.fields.jobs)).map(([id, job]) => [id, asObject(job)]);
}

/** The defaults of the inputs that a caller leaves out, and what the callers give. */
function inputValues(declared: unknown, given: unknown[]): unknown[] {
  const defaults = Object.entries(asObject(declared))
    .filter(
      ([name]) => given.length === 0 || given.some((each) => valueAt(each, name) === undefined),
    )
    .map(([name, input]) => ({ [name]: valueAt(input, 'default') }));
  return [...defaults, ...given];
}

async function stepsOfAction(step: Step, setting: Setting): Promise<Step[]> {
  const { checkout, variables, depth } = setting;
  if (!step.uses.startsWith('./') || depth === MAX_ACTION_DEPTH) return [];
  const names = ['action.yml', 'action.yaml'].map((name) => joinPaths(step.uses, name));
  const path = names.find((name) => checkout.snapshot.has(name));
  const action = path === undefined ? undefined : await readDocument(checkout, path);
  if (!action || action.fault) {
    step.trace.opaque.push(step.uses);
    return [];
  }
  const inputs = withVariables(
    variables,
    'inputs',
    ...inputValues(action.fields.inputs, [step.source.with]),
  );
  return readSteps(action, ['runs', 'steps'], {
    checkout,
    variables: inputs,
    folder: '',
    depth: depth + 1,
  });
}

function readStep(source: JsonObject, place: Evidence, setting: Setting): Step {
  const variables = withVariables(setting.variables, 'env', source.env);
  const folder = textOf(source['working-directory']) ?? setting.folder;
  const folders = expand(folder.replace(/^\$\{\{\s*github\.workspace\s*\}\}/, '.'), variables).map(
    (each) => joinPaths(each),
  );
  const inputs = withVariables(variables, 'with', source.with);
  const uses = textOf(source.uses) ?? '';
  const given = uses.startsWith('./')
    ? []
    : COMMAND_INPUTS.flatMap((name) => inputs.get(`with.${name}`) ?? []);
  const trace = new Trace(setting.checkout);
  for (const code of [...expand(textOf(source.run) ?? '', variables), ...given]) {
    for (const start of folders) trace.shell(code, start);
  }
  return { place, uses, inputs, source, folders, trace };
}

async function readSteps(document: Document, field: FieldPath, setting: Setting): Promise<Step[]> {
  const steps: Step[] = [];
  for (const [index, source] of listOf(valueAt(document.fields, ...field)).entries()) {
    const place = { file: document.path, line: document.lineOf([...field, index]) };
    const step = readStep(asObject(source), place, setting);
    steps.push(step, ...(await stepsOfAction(step, setting)));
  }
  return steps;
}

/** The jobs that call a reusable workflow of this repository. */
function callersOf(workflow: Document, files: Document[]): Omit<Job, 'steps'>[] {
  return files.flatMap((file) =>
    jobsIn(file)
      .filter(([, source]) => source.uses === `./${workflow.path}`)
      .map(([id, source]) => ({ id, workflow: file, source })),
  );
}

async function readJob(
  job: Omit<Job, 'steps'>,
  files: Document[],
  checkout: Checkout,
): Promise<Job> {
  const { id, workflow, source } = job;
  const given = callersOf(workflow, files).map((caller) => caller.source.with);
  const declared = valueAt(workflow.fields, 'on', 'workflow_call', 'inputs');
  const { include, ...axes } = asObject(valueAt(source, 'strategy', 'matrix'));
  let variables = withVariables(new Map(), 'inputs', ...inputValues(declared, given));
  variables = withVariables(variables, 'matrix', axes, include);
  variables = withVariables(variables, 'env', {
    ...asObject(workflow.fields.env),
    ...asObject(source.env),
  });
  const [folder = ''] = [source, workflow.fields].flatMap((owner) =>
    asTexts(valueAt(owner, 'defaults', 'run', 'working-directory')),
  );
  const steps = await readSteps(workflow, ['jobs', id, 'steps'], {
    checkout,
    variables,
    folder,
    depth: 0,
  });
  return { ...job, steps };
}

/** Every GitHub workflow, with all that each step leads to. */
export const workflowsOf = shared(async (checkout: Checkout): Promise<Workflows> => {
  const paths = checkout.snapshot.paths.filter((path) => WORKFLOW_FILE.test(path));
  const documents = await Promise.all(paths.map((path) => readDocument(checkout, path)));
  const files = documents.filter((document) => jobsIn(document).length > 0);
  const jobs = files.flatMap((workflow) =>
    jobsIn(workflow).map(([id, source]) => readJob({ id, workflow, source }, files, checkout)),
  );
  const faults = documents.flatMap(({ fault }) => fault ?? []);
  return { files, faults, jobs: await Promise.all(jobs) };
});

/** The `permissions` that hold for a job: its own, else its workflow's, else its callers'. */
export function permissionsOf(job: Omit<Job, 'steps'>, files: Document[], depth = 0): unknown[] {
  const stated = job.source.permissions ?? job.workflow.fields.permissions;
  if (stated !== undefined && stated !== null) return [stated];
  const callers = depth === MAX_ACTION_DEPTH ? [] : callersOf(job.workflow, files);
  return callers.flatMap((caller) => permissionsOf(caller, files, depth + 1));
}
