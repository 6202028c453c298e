import type { AnyNode, Program } from 'acorn';
import { getOrCreate } from '../../../model/collections.js';
import { walk } from '../../../syntax/javascript/walk.js';

/** A script's tree with the links that it lacks. Names are matched without regard to scope. */
export class Tree {
  /** The literals, templates, sums and calls, outermost first. */
  readonly possibleStrings: AnyNode[] = [];
  private readonly parents = new Map<AnyNode, AnyNode | undefined>();
  private readonly identifiers = new Map<string, AnyNode[]>();
  private readonly initialValues = new Map<string, AnyNode | undefined>();

  constructor(program: Program) {
    walk(program, (node, parent) => {
      this.parents.set(node, parent);
      if (node.type === 'Identifier') getOrCreate(this.identifiers, node.name, () => []).push(node);
      if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier') {
        const isAmbiguous = this.initialValues.has(node.id.name);
        this.initialValues.set(node.id.name, isAmbiguous ? undefined : (node.init ?? undefined));
      }
      if (/^(?:Literal|TemplateLiteral|BinaryExpression|CallExpression)$/.test(node.type)) {
        this.possibleStrings.push(node);
      }
    });
  }

  parentOf(node: AnyNode): AnyNode | undefined {
    return this.parents.get(node);
  }

  /** Undefined unless the file declares the name exactly once. */
  initialValueOf(name: string): AnyNode | undefined {
    return this.initialValues.get(name);
  }

  mentionsOf(name: string): AnyNode[] {
    return this.identifiers.get(name) ?? [];
  }
}

/** The name that a key, a variable or a chain of members spells, such as `process.env.TOKEN`. */
export function nameOf(node: AnyNode | null | undefined, depth = 0): string {
  if (!node || depth > 8) return '';
  if (node.type === 'Literal') return typeof node.value === 'string' ? node.value : '';
  if (node.type === 'MemberExpression') {
    return `${nameOf(node.object, depth + 1)}.${nameOf(node.property, depth + 1)}`;
  }
  if (node.type === 'CallExpression') return nameOf(node.arguments[0], depth + 1);
  if ('expression' in node && typeof node.expression === 'object')
    return nameOf(node.expression, depth + 1);
  return 'name' in node && typeof node.name === 'string' ? node.name : '';
}
