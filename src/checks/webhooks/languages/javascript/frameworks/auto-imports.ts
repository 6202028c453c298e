import type { Span } from '../../../../../syntax/flow/form.js';
import type { Project } from '../../../../../syntax/project.js';
import { exportOf } from '../../../engine/modules.js';
import type { Run } from '../../../engine/run.js';
import { UNSET, lazy, type Value } from '../../../engine/values.js';

const EXPORTED_NAME = /\bexport\s+(?:async\s+)?(?:function|const|class)\s+(\w+)/g;

async function filesByExport(project: Project, folder: string): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  for (const path of project.filesUnder(folder)) {
    const text = (await project.source(path))?.text ?? '';
    for (const [, name = ''] of text.matchAll(EXPORTED_NAME)) files.set(name, path);
  }
  return files;
}

/** Nitro makes every export of `server/utils` a global of the server's code. */
export function autoImport(name: string, at: Span, run: Run): Value | undefined {
  const server = /^(?:.*\/)?server\/(?=(?:api|routes|utils|middleware)\/)/.exec(at.path)?.[0];
  const folder = `${server}utils`;
  const path =
    server && run.ask(`exports ${folder}`, (project) => filesByExport(project, folder))?.get(name);
  return path ? lazy([path, name], () => exportOf(run, path, name) ?? UNSET) : undefined;
}
