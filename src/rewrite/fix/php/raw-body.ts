// Signs the bytes that came in, in Laravel, Symfony, Slim and plain PHP.
import type { SourceFile } from '../../../syntax/source-file.js';
import type { Layout } from '../layout.js';
import { decline, NOT_AT_HAND, replace, type Cause, type Range, type Repair } from '../repair.js';
import { findSignedBody, type BodySyntax, type Variable } from '../signed-body.js';
import { openTree, type TreeNode } from '../tree.js';
import {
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
  if (source.text === '$_POST') return "file_get_contents('php://input')";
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
    return { parameter: { owner, index }, type: parameter.get('type'), uses: mentions, isChanged };
  }

  serialiserAt(span: Range): { call: TreeNode; argument: TreeNode } | undefined {
    const call = this.root.around(span);
    const { name = '', args: [argument] = [] } = callOf(call) ?? {};
    return SERIALISES.test(name) && argument ? { call, argument } : undefined;
  }

  inputsOf(span: Range): TreeNode[] {
    return callOf(this.root.around(span))?.args ?? [];
  }

  callsOf(name: string): TreeNode[][] {
    const calls = CALL_TYPES.flatMap((type) => this.root.all(type)).flatMap(
      (node) => callOf(node) ?? [],
    );
    return calls.filter((call) => call.name === name.toLowerCase()).map(({ args }) => args);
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

export async function repairRawBody(cause: Cause): Promise<Repair> {
  const signed = await findSignedBody<TreeNode, PhpBodies>(cause, openBodies);
  const {
    syntax: { layout },
    source,
    target,
    use,
    isOnlyUse,
    helperEdits,
  } = signed;
  const raw = rawOf(source) ?? decline(NOT_AT_HAND);
  const edits = isOnlyUse
    ? [replace(layout.file, source, raw), layout.replaceExpression(target, use.text)]
    : [layout.replaceExpression(target, raw)];
  return { safety: 'safe', edits: [...helperEdits, ...edits] };
}
