// How a function gets at the request that it is working on.
import { insert, type Access, type Cause } from '../repair.js';
import { isHandler } from '../serialiser.js';
import type { Tree, TreeNode } from '../tree.js';
import { functionAround, mentionsOf, parametersOf } from './nodes.js';

const NAME = 'request';
const TYPE = 'Request';
/** FastAPI reads a form from the stream, and does not keep the bytes. */
const TAKES_FORM = /\b(?:Form|File|UploadFile)\b/;

/** The names that a `from module import …` takes as they are. */
function importedFrom({ root }: Tree, module: RegExp): TreeNode[] {
  return root.children
    .filter((statement) => module.test(statement.get('module_name')?.text ?? ''))
    .flatMap(({ children }) => children.filter(({ field }) => field === 'name'));
}

function accessToType(tree: Tree): Access | undefined {
  const names = importedFrom(tree, /^(?:fastapi|starlette\.requests)$/);
  if (names.some(({ text }) => text === TYPE)) return { code: TYPE, edits: [] };
  const last = importedFrom(tree, /^fastapi$/).at(-1);
  if (!last || mentionsOf(TYPE, tree.root).length > 0) return undefined;
  return { code: TYPE, edits: [insert(tree.layout.file, last.end, `, ${TYPE}`)] };
}

/** FastAPI hands the request to any view that asks for it. */
function addParameter(tree: Tree, view: TreeNode): Access | undefined {
  const { layout } = tree;
  const first = view.get('parameters')?.children.find(({ text }) => text !== 'self');
  const type = accessToType(tree);
  if (!first || !type) return undefined;
  const code = mentionsOf(NAME, view).length > 0 ? layout.freshName(`raw_${NAME}`) : NAME;
  const declaration = `${code}: ${type.code},`;
  const parameter = layout.startsLine(first.start)
    ? layout.insertAbove(first, [declaration])
    : insert(layout.file, first.start, `${declaration} `);
  return { code, edits: [...type.edits, parameter] };
}

/** Undefined in a helper that is given only data, which may also be called outside a request. */
export function requestAt(cause: Cause, tree: Tree, node: TreeNode): Access | undefined {
  const definition = functionAround(node);
  if (!definition || TAKES_FORM.test(definition.get('parameters')?.text ?? '')) return undefined;
  const own = parametersOf(definition).find(({ name, type }) =>
    type ? /\b(?:Http)?Request$/.test(type.text) : name === NAME,
  );
  if (own) return { code: own.name, edits: [] };
  if (!isHandler(cause, tree.layout.file.path, definition)) return undefined;
  if (cause.verdict.framework === 'fastapi') return addParameter(tree, definition);
  const isGlobal = importedFrom(tree, /^flask$/).some(({ text }) => text === NAME);
  return isGlobal ? { code: NAME, edits: [] } : undefined;
}
