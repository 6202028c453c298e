// `hash_equals` throws on anything but two strings, so each operand is known, cast or tested.
import type { TreeNode } from '../tree.js';
import { calleeOf, callOf, isAssigned, mentionsOf, parameterOf, valueOf } from './nodes.js';

const MAX_DEPTH = 4;
const GIVES_STRING =
  /^(?:hash|hash_hmac|md5|sha1|base64_encode|bin2hex|sprintf|strtolower|strtoupper|trim|substr|implode|getheaderline)$/;
const ONLY_READS =
  /^(?:header|get|input|query|post|config|env|getenv|request|bearertoken|server|route|getparameter|base64_decode|hex2bin|str_replace|getallheaders|get_option)$/;
const HASHES = /\bhash(?:_hmac)?\(/;
const KEPT_BY_US = /hash|hmac|expect|comput|calc|secret|getenv|env\(|config/i;
const SENT_TO_US = /\$_(?:SERVER|GET|POST|REQUEST)|request|header/i;

export function isString(given: TreeNode, depth = 0): boolean {
  const node = given.withoutParentheses();
  if (/^(?:encapsed_)?string$/.test(node.type) || node.get('operator')?.text === '.') return true;
  if (node.type === 'cast_expression') return node.get('type')?.text === 'string';
  const assigned = node.type === 'assignment_expression' && node.get('right');
  if (assigned) return isString(assigned, depth);
  const call = callOf(node);
  if (call)
    return GIVES_STRING.test(call.name) || calleeOf(node)?.get('return_type')?.text === 'string';
  if (node.type !== 'variable_name') return false;
  const value = valueOf(node);
  if (value) return depth < MAX_DEPTH && isString(value, depth + 1);
  return parameterOf(node)?.get('type')?.text === 'string' && !mentionsOf(node).some(isAssigned);
}

/** Whether it is a string with a digest in it, and so never empty. */
export function isDigest(node: TreeNode): boolean {
  const values = node.all('variable_name').flatMap((variable) => valueOf(variable) ?? []);
  return isString(node) && [node, ...values].some(({ text }) => HASHES.test(text));
}

/** Whether evaluating it twice does no harm. */
export function isRepeatable(node: TreeNode): boolean {
  const name = callOf(node)?.name;
  if (name !== undefined && !ONLY_READS.test(name) && !GIVES_STRING.test(name)) return false;
  return !/assignment|^update_|creation/.test(node.type) && node.children.every(isRepeatable);
}

/** Whether it is likelier than the other to be the value that the server knows. */
export function isKnownSide(node: TreeNode, other: TreeNode): boolean {
  const scoreOf = (one: TreeNode): number => {
    const text = `${one.text} ${(valueOf(one) ?? calleeOf(one))?.text ?? ''}`;
    return (
      Number(HASHES.test(text)) * 2 + Number(KEPT_BY_US.test(text)) - Number(SENT_TO_US.test(text))
    );
  };
  return scoreOf(node) > scoreOf(other);
}

/** A missing key gives a warning, which some frameworks throw. */
function orNull(node: TreeNode): string {
  return node.type === 'subscript_expression' ? `${node.text} ?? null` : node.text;
}

/** The test that it is a string, and the code for it afterwards. `spare` names a free variable. */
export function tested(node: TreeNode, spare: string): { test: string; code: string } {
  if (isRepeatable(node)) return { test: `is_string(${orNull(node)})`, code: node.text };
  return { test: `is_string(${spare} = ${orNull(node)})`, code: spare };
}

export function castOf(node: TreeNode): string {
  const isSimple = /^(?:variable_name|parenthesized_|\w+_(?:call|access)_)/.test(node.type);
  return isSimple ? `(string) ${node.text}` : `(string) (${orNull(node)})`;
}
