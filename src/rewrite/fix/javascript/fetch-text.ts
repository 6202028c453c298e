// Reads a Fetch body's text before the handler does, whatever that then makes of it.
import type { SyntaxNode } from '../../../syntax/javascript/nodes.js';
import { contains, type FileEdit } from '../repair.js';
import type { Serialiser } from '../serialiser.js';
import type { ScriptBodies } from './body-syntax.js';
import { isCallOf, receiverOf, type FunctionNode, type Script } from './script.js';

/** `req` or `context.request`, where that is a parameter of the function. */
function isFromParameter(script: Script, node: SyntaxNode, owner: FunctionNode): boolean {
  if (node.type === 'MemberExpression') return isFromParameter(script, node.object, owner);
  const declaration = script.declarationOf(node);
  return !!declaration && owner.params.some((parameter) => contains(parameter, declaration));
}

export function readTextFirst(
  framework: string,
  { syntax: { script, layout }, call }: Serialiser<SyntaxNode, ScriptBodies>,
): FileEdit[] | undefined {
  const owner = script.functionAround(call);
  if (!owner?.async || owner.body.type !== 'BlockStatement') return undefined;
  const [request] = script.nodes
    .filter((node) => isCallOf(node, /^(?:json|text|formData)$/))
    .filter((read) => read.arguments.length === 0 && read.start < call.end)
    .flatMap((read) => receiverOf(read) ?? [])
    .filter((receiver) => isFromParameter(script, receiver, owner))
    .sort((one, other) => one.start - other.start);
  const statement = request && owner.body.body.find((node) => contains(node, request));
  if (!request || !statement) return undefined;
  const name = layout.freshName('rawBody');
  // Hono keeps what was read, and its request has no `clone`.
  const read = `await ${script.textOf(request)}${framework === 'hono' ? '' : '.clone()'}.text()`;
  return [
    layout.insertAbove(statement, [script.statement(`const ${name} = ${read}`)]),
    layout.replaceExpression(call, name),
  ];
}
