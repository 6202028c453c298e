// What runs before a route that a file's place defines: a framework's hooks, or a custom server.
import { isInside, joinPaths, parentOf } from '../../../../../model/paths.js';
import type { Project } from '../../../../../syntax/project.js';
import { MARKER, ROOT, isTestPath } from '../../../candidates.js';
import { exportOf } from '../../../engine/modules.js';
import { response } from '../../../engine/observe.js';
import type { Layer } from '../../../engine/requests.js';
import type { Run } from '../../../engine/run.js';
import type { Instance, Value } from '../../../engine/values.js';
import { lost, nodeRequest, streamOf } from '../streams.js';
import { runConnect } from './express.js';
import { middlewareFor } from './chains.js';
import { routersOf } from './router.js';
import { callSetUpFunctions } from './set-up.js';
import { firstExisting } from '../../questions.js';

const PARSES_JSON = /(?:express|[pP]arser)\.json\(|\buse\(json\(/;

/** The functions that the first of the files, with either extension, exports under that name. */
export function layersIn(run: Run, files: string[], name: string): Layer[] {
  const candidates = files.flatMap((file) =>
    ['ts', 'js', 'tsx', 'jsx'].map((extension) => `${file}.${extension}`),
  );
  const path = firstExisting(run, candidates);
  const value = path === undefined ? undefined : exportOf(run, path, name);
  if (path === undefined || !value) return [];
  const hook = run.force(value);
  return (hook.kind === 'list' ? hook.items : [hook]).map((one) => ({
    value: one,
    at: { path, start: 0, end: 0 },
    isShared: true,
  }));
}

/** A file near the application that parses bodies, and the place where it hands requests over. */
async function findServer(
  project: Project,
  folder: string,
  handOver: string,
): Promise<{ path: string; end: number } | undefined> {
  const home = joinPaths(folder.replace(/(?:^|\/)src\/$/, ''));
  const isNear = (path: string): boolean =>
    isInside(path, home) &&
    !isTestPath(path) &&
    [parentOf(path), parentOf(parentOf(path))].includes(home);
  for (const path of (await project.filesMarked(MARKER, ROOT)).filter(isNear)) {
    const text = (await project.source(path))?.text ?? '';
    if (!text.includes(handOver) || !PARSES_JSON.test(text)) continue;
    const uses = text.matchAll(/\b(?:createRequestHandler|\w*[hH]andler?)\(/g);
    return { path, end: [...uses].at(-1)?.index ?? text.length };
  }
  return undefined;
}

/** The request as a custom Express server, which calls `handOver`, leaves it. */
export function behindExpress(
  run: Run,
  path: string,
  folder: string,
  handOver: string,
): Instance | undefined {
  const server = run.ask(`server ${folder} ${handOver}`, (project) =>
    findServer(project, folder, handOver),
  );
  if (!server) return undefined;
  callSetUpFunctions(run, server.path);
  const app = routersOf(run, 'express').find(({ entries }) =>
    entries.some(({ at }) => at.path === server.path),
  );
  if (!app) return undefined;
  const layers = middlewareFor(run, app, path).filter(
    ({ at }) => at.path === server.path && at.end <= server.end,
  );
  const request = nodeRequest(run, path, {}, true);
  runConnect(
    run,
    layers.map((layer) => ({ ...layer, isShared: true })),
    request,
    response(run),
  );
  return request;
}

export function bytesLeftIn(run: Run, request: Instance): Value {
  const stream = streamOf(run, request);
  const cause = stream.kind === 'input' ? stream.cause : undefined;
  return cause ? lost('absent', { ...cause, by: 'read' }) : stream;
}
