import type { SourceFile } from '../../../syntax/source-file.js';
import type { Layout } from '../layout.js';
import type { Range } from '../repair.js';
import type { BodySyntax, Parameter, Variable } from '../signed-body.js';
import { openTree, type TreeNode } from '../tree.js';
import {
  callOf,
  functionAround,
  isAssigned,
  mentionsOf,
  methodCallOn,
  parametersOf,
  valueOf,
} from './nodes.js';

const SERIALISES = /^(?:dumps|urlencode|str)$/;
const MODEL_FIELDS = /^(?:dict|model_dump)$/;
const MODEL_TEXT = /^(?:json|model_dump_json)$/;
const CHANGES = /^(?:pop|popitem|update|setdefault|clear)$/;
const PARSED_PART = /^(?:json|get_json|data|form|POST)$/;

/** The expression within `await`, parentheses and a fallback such as `or {}`. */
export function settled(node: TreeNode): TreeNode {
  const inner =
    /^(?:await|parenthesized_expression|boolean_operator)$/.test(node.type) && node.children[0];
  return inner ? settled(inner) : node;
}

/** The `request` and the `json` of `request.json` or `request.json()`. */
export function parsedPartOf(node: TreeNode): { request: TreeNode; part: string } | undefined {
  const attribute = node.type === 'call' ? node.get('function') : node;
  const [request, part] = [attribute?.get('object'), attribute?.get('attribute')?.text ?? ''];
  return request && PARSED_PART.test(part) ? { request, part } : undefined;
}

/** The name of the `Request` beside this parameter of a FastAPI view, which is then its body. */
export function requestBeside(node: TreeNode): string | undefined {
  const { name = '', receiver } = callOf(node) ?? {};
  const model = receiver && MODEL_FIELDS.test(name) ? receiver : node;
  const view = functionAround(node);
  const parameters = view?.parent?.type === 'decorated_definition' ? parametersOf(view) : [];
  const isParameter = parameters.some((parameter) => parameter.name === model.text);
  const request = parameters.find(({ type }) => /\bRequest$/.test(type?.text ?? ''))?.name;
  return isParameter && request !== model.text ? request : undefined;
}

function isChangedAt(use: TreeNode): boolean {
  const { parent } = use;
  if (parent?.type === 'attribute') return CHANGES.test(parent.get('attribute')?.text ?? '');
  if (parent?.type !== 'subscript' || use.field !== 'value') return false;
  return isAssigned(parent) || parent.parent?.type === 'delete_statement' || isChangedAt(parent);
}

function parameterOf(
  node: TreeNode,
  definition: TreeNode,
): Pick<Variable<TreeNode>, 'parameter' | 'type'> {
  const parameters = parametersOf(definition).filter(({ name }) => !/^(?:self|cls)$/.test(name));
  const index = parameters.findIndex(({ name }) => name === node.text);
  const owner = definition.get('name')?.text;
  if (!owner || index < 0) return {};
  return { parameter: { owner, index, name: node.text }, type: parameters[index]?.type };
}

const isKeyword = ({ type }: TreeNode): boolean => type === 'keyword_argument';

/** The `x.encode()`, `bytes(x, "utf-8")` or `str.encode(x)` around a text. */
function encodingOf(text: TreeNode): TreeNode | undefined {
  const outer = text.parent?.parent;
  const { name = '', args = [] } = callOf(outer) ?? {};
  const isEncoded = args[0] === text && /^(?:bytes|encode)$/.test(name);
  return methodCallOn(text, 'encode') ?? (isEncoded ? outer : undefined);
}

function leavesOf(node: TreeNode): TreeNode[] {
  if (isKeyword(node)) return node.children.slice(1).flatMap(leavesOf);
  return node.type === 'binary_operator' ? node.children.flatMap(leavesOf) : [node];
}

export class PythonBodies implements BodySyntax<TreeNode> {
  constructor(
    readonly root: TreeNode,
    readonly layout: Layout,
  ) {}

  variableOf(node: TreeNode): Variable<TreeNode> | undefined {
    const definition = node.type === 'identifier' ? functionAround(node) : undefined;
    const body = definition?.get('body');
    if (!definition || !body) return undefined;
    const mentions = mentionsOf(node.text, body);
    const value = valueOf(node);
    const isChanged = mentions.some((use) => use.start < node.start && isChangedAt(use));
    if (!value) return { ...parameterOf(node, definition), uses: mentions, isChanged };
    const uses = mentions.filter((use) => !isAssigned(use));
    return { value, type: value.parent?.get('type'), uses, isChanged };
  }

  serialiserAt(span: Range): { call: TreeNode; argument: TreeNode } | undefined {
    const node = this.root.around(span);
    const { name = '', receiver, args = [] } = callOf(node) ?? {};
    const argument = SERIALISES.test(name) ? args[0] : MODEL_TEXT.test(name) && receiver;
    if (!argument) return undefined;
    return { call: encodingOf(node) ?? node, argument };
  }

  inputsOf(span: Range): TreeNode[] {
    const call = this.root.around(span);
    const updates = (functionAround(call) ?? call)
      .all('call')
      .filter((node) => callOf(node)?.name === 'update');
    return [call, ...updates].flatMap((node) => callOf(node)?.args ?? []).flatMap(leavesOf);
  }

  argumentsFor({ owner, index, name }: Parameter): (TreeNode | undefined)[] {
    const calls = this.root.all('call').flatMap((node) => callOf(node) ?? []);
    return calls
      .filter((call) => call.name === owner)
      .map(({ args }) => {
        const named = args.find((node) => isKeyword(node) && node.get('name')?.text === name);
        return named?.get('value') ?? args.filter((node) => !isKeyword(node))[index];
      });
  }

  isBodySource(node: TreeNode): boolean {
    const inner = settled(node);
    return (
      callOf(inner)?.name === 'loads' || (parsedPartOf(inner) ?? requestBeside(inner)) !== undefined
    );
  }

  /** Unlike `json.dumps`, orjson's gives bytes. */
  rawTypeFor(serialiser: TreeNode | undefined): string {
    const call = callOf(serialiser);
    if (!call || call.receiver?.text === 'orjson') return 'bytes';
    return /^(?:bytes|encode)$/.test(call.name) ? 'bytes' : 'str';
  }
}

export async function openBodies(file: SourceFile): Promise<PythonBodies> {
  const { root, layout } = await openTree('python', file);
  return new PythonBodies(root, layout);
}
