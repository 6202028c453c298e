// Signs the bytes that came in, in Laravel, Symfony, Slim and plain PHP.
import type { SourceFile } from '../../../syntax/source-file.js';
import type { Layout } from '../layout.js';
import {
  decline,
  NOT_AT_HAND,
  replace,
  type Cause,
  type FileEdit,
  type Range,
  type Repair,
} from '../repair.js';
import { isHandler, readingAnew, type Serialiser } from '../serialiser.js';
import {
  findSignedBody,
  type BodySyntax,
  type Parameter,
  type SignedBody,
  type Variable,
} from '../signed-body.js';
import { openTree, type TreeNode } from '../tree.js';
import {
  argumentOf,
  CALL_TYPES,
  callOf,
  isAssigned,
  mentionsOf,
  parameterOf,
  scopeOf,
  valueOf,
} from './nodes.js';

const SERIALISES = /^(?:json_encode|http_build_query|serialize)$/;
const READS_AGAIN = /^(?:file_get_contents|getcontents?|getbody|request)$/;
const INPUT = "file_get_contents('php://input')";
const REQUEST_TYPE = /\b(?:Request|ServerRequestInterface)$/;
const SORTS = /sort/;
/** The steps from a request to all of its fields, as in `->json()->all()`. */
const TO_ALL_FIELDS = /^(?:all|input|post|json|toarray|getpayload)$/;

function requestOf(node: TreeNode): TreeNode {
  const { name = '', receiver, args = [] } = callOf(node) ?? {};
  if (receiver && TO_ALL_FIELDS.test(name) && args.length === 0) return requestOf(receiver);
  const bag = node.type === 'member_access_expression' && node.get('name')?.text === 'request';
  const holder = bag ? node.get('object') : undefined;
  return holder && holder.text !== '$this' ? holder : node;
}

/** The raw body, as an expression that may stand wherever `source` does. */
function rawOf(source: TreeNode): string | undefined {
  const fallsBack = source.get('operator')?.text === '??' && source.get('left');
  if (fallsBack) return rawOf(fallsBack);
  if (source.text === '$_POST') return INPUT;
  const { name, receiver, args = [] } = callOf(source) ?? {};
  if (name === 'json_decode') return args[0] && readAgain(args[0]);
  if (name === 'getparsedbody') return `(string) ${receiver?.text}->getBody()`;
  const request = receiver && requestOf(source);
  if (!request || request === source) return undefined;
  const isFacade = /^(?:qualified_)?name$/.test(request.type);
  return `${request.text}${isFacade ? '::' : '->'}getContent()`;
}

/** Only a cast goes back to the start of a PSR-7 stream. */
function readAgain(text: TreeNode): string {
  const calls = CALL_TYPES.flatMap((type) => text.all(type));
  if (!calls.every((call) => READS_AGAIN.test(callOf(call)?.name ?? ''))) decline(NOT_AT_HAND);
  const { name, receiver } = callOf(text) ?? {};
  const stream = name === 'getcontents' ? receiver : text;
  return callOf(stream)?.name === 'getbody' ? `(string) ${stream?.text}` : text.text;
}

function isChangedAt(use: TreeNode): boolean {
  const { parent } = use;
  if (parent?.type === 'argument') return SORTS.test(callOf(parent.parent?.parent)?.name ?? '');
  if (!parent || !/^(?:subscript|member_access)_/.test(parent.type)) return false;
  return isAssigned(parent) || parent.parent?.type === 'unset_statement' || isChangedAt(parent);
}

class PhpBodies implements BodySyntax<TreeNode> {
  constructor(
    private readonly root: TreeNode,
    readonly layout: Layout,
  ) {}

  variableOf(node: TreeNode): Variable<TreeNode> | undefined {
    if (node.type !== 'variable_name') return undefined;
    const mentions = mentionsOf(node);
    const isChanged = mentions.some((use) => use.start < node.start && isChangedAt(use));
    const parameter = parameterOf(node);
    const owner = scopeOf(node).get('name')?.text;
    if (!parameter || !owner) {
      // `compact()` and an included file read variables without naming them here.
      const scope = scopeOf(node);
      const isShared = scope === this.root || /\b(?:compact|include|require)/.test(scope.text);
      const uses = isShared ? mentions : mentions.filter((use) => !isAssigned(use));
      return { value: valueOf(node), uses, isChanged };
    }
    const index = parameter.parent?.children.indexOf(parameter) ?? -1;
    const type = parameter.get('type');
    return { parameter: { owner, index, name: node.text }, type, uses: mentions, isChanged };
  }

  serialiserAt(span: Range): { call: TreeNode; argument: TreeNode } | undefined {
    const call = this.root.around(span);
    const { name = '', receiver, args = [] } = callOf(call) ?? {};
    const argument = SERIALISES.test(name) ? args[0] : name === 'tojson' && receiver;
    return argument ? { call, argument } : undefined;
  }

  inputsOf(span: Range): TreeNode[] {
    return callOf(this.root.around(span))?.args ?? [];
  }

  argumentsFor({ owner, index, name }: Parameter): (TreeNode | undefined)[] {
    return CALL_TYPES.flatMap((type) => this.root.all(type))
      .filter((call) => callOf(call)?.name === owner.toLowerCase())
      .map((call) => argumentOf(call, name, index));
  }

  isBodySource(node: TreeNode): boolean {
    return rawOf(node) !== undefined;
  }

  rawTypeFor(): string {
    return 'string';
  }
}

async function openBodies(file: SourceFile): Promise<PhpBodies> {
  const { root, layout } = await openTree('php', file);
  return new PhpBodies(root, layout);
}

function fromSource(signed: SignedBody<TreeNode, PhpBodies>): FileEdit[] {
  const { syntax, source, target, use, isOnlyUse, helperEdits } = signed;
  const { layout } = syntax;
  const raw = rawOf(source) ?? decline(NOT_AT_HAND);
  const edits = isOnlyUse
    ? [replace(layout.file, source, raw), layout.replaceExpression(target, use.text)]
    : [layout.replaceExpression(target, raw)];
  return [...helperEdits, ...edits];
}

/** Undefined in a helper that is given only data, which may also be called outside a request. */
function rawAt(cause: Cause, path: string, node: TreeNode): string | undefined {
  const { framework } = cause.verdict;
  const scope = scopeOf(node);
  const request = scope
    .get('parameters')
    ?.children.find((parameter) => REQUEST_TYPE.test(parameter.get('type')?.text ?? ''))
    ?.get('name')?.text;
  if (request && framework === 'slim') return `(string) ${request}->getBody()`;
  if (request && /^(?:laravel|symfony)$/.test(framework)) return `${request}->getContent()`;
  if (scope.parent && !isHandler(cause, path, scope)) return undefined;
  return { laravel: 'request()->getContent()', php: INPUT }[framework];
}

function fromRequest(
  cause: Cause,
  { syntax: { layout }, call }: Serialiser<TreeNode, PhpBodies>,
): FileEdit[] | undefined {
  const raw = rawAt(cause, layout.file.path, call);
  return raw === undefined ? undefined : [layout.replaceExpression(call, raw)];
}

export async function repairRawBody(cause: Cause): Promise<Repair> {
  const edits = await findSignedBody<TreeNode, PhpBodies>(cause, openBodies)
    .then(fromSource)
    .catch(readingAnew<TreeNode, PhpBodies>(cause, openBodies, (at) => fromRequest(cause, at)));
  return { safety: 'safe', edits };
}
