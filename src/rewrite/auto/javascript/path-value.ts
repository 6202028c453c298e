import type { AnyNode, CallExpression, NewExpression } from 'acorn';
import { chainOf, dottedName, unwrap } from '../../../survey/recon/javascript/nodes.js';
import { UNKNOWN } from '../mention.js';

/** A file's variables with their first values. Scopes are not told apart. */
export type Variables = Map<string, AnyNode>;

const OWN_FOLDER = /^(?:__dirname|import\.meta\.dirname)$/;
const OWN_FILE = /^(?:__filename|import\.meta\.(?:url|filename))$/;
const SAME_PATH = /^(?:fileURLToPath|pathToFileURL|normalize|URL)$/;
/** Bounds the work on variables that are defined in terms of each other. */
const MAX_STEPS = 200;

/** Works out what path an expression stands for, with `.` for the file's own folder. */
export function pathValue(root: AnyNode, variables: Variables): string {
  let steps = 0;

  function valueOfCall({ callee, arguments: parts }: CallExpression | NewExpression): string {
    const name = chainOf(callee).at(-1) ?? '';
    const [first] = parts;
    if (name === 'cwd') return '.';
    if (!first) return UNKNOWN;
    if (name === 'dirname') return `${valueOf(first)}/..`;
    if (name === 'join' || name === 'resolve') return parts.map(valueOf).join('/');
    return SAME_PATH.test(name) ? valueOf(first) : UNKNOWN;
  }

  function valueOfName(node: AnyNode): string {
    const name = dottedName(node);
    if (OWN_FOLDER.test(name)) return '.';
    if (OWN_FILE.test(name)) return './this-file';
    const isUrlPart = node.type === 'MemberExpression' && /\.(?:href|pathname)$/.test(name);
    const value = isUrlPart ? node.object : variables.get(name);
    return value ? valueOf(value) : UNKNOWN;
  }

  function valueOf(wrapped: AnyNode): string {
    const node = unwrap(wrapped);
    if (++steps > MAX_STEPS) return UNKNOWN;
    switch (node.type) {
      case 'Literal':
        return typeof node.value === 'string' ? node.value : UNKNOWN;
      case 'TemplateLiteral': {
        const values = node.expressions.map(valueOf);
        return node.quasis.map(({ value }, index) => value.raw + (values[index] ?? '')).join('');
      }
      case 'BinaryExpression':
        return node.operator === '+' ? valueOf(node.left) + valueOf(node.right) : UNKNOWN;
      case 'CallExpression':
      case 'NewExpression':
        return valueOfCall(node);
      default:
        return valueOfName(node);
    }
  }

  return valueOf(root);
}

export function isOwnLocation(name: string): boolean {
  return OWN_FOLDER.test(name) || OWN_FILE.test(name);
}
