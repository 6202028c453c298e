import type * as Js from 'acorn';
import type { SourceFile } from '../../source-file.js';
import type {
  Expression,
  FunctionDefinition,
  Lowered,
  Module,
  Pattern,
  Statement,
} from '../form.js';
import { lowerPattern } from './definitions.js';
import { lowerExpression } from './expressions.js';
import { Builder, extrasOf, keyName } from './nodes.js';
import { lowerBody, varsIn } from './statements.js';

/** `import name = require('…')`. */
interface ImportEquals extends Js.Node {
  id: Js.Identifier;
  moduleReference: Js.Node;
}

class ScriptBuilder extends Builder {
  expression(node: Js.AnyNode): Expression {
    return lowerExpression(this, node);
  }

  functionBody(node: Js.AnyNode): Pick<FunctionDefinition, 'body' | 'locals'> {
    if (node.type === 'BlockStatement')
      return { body: lowerBody(this, node.body), locals: varsIn(node) };
    return { body: [{ kind: 'return', at: this.span(node), value: this.expression(node) }] };
  }
}

function namesIn(pattern: Pattern): string[] {
  if (pattern.kind === 'unpack') return pattern.parts.flatMap((part) => namesIn(part.target));
  return pattern.kind === 'name' ? [pattern.name] : [];
}

/** Sorts a program's top level into imports, exports and plain statements. */
class ModuleLowering {
  private readonly imports: Statement[] = [];
  private readonly statements: Js.AnyNode[] = [];
  private readonly exports = new Map<string, Expression>();
  private readonly reexports: string[] = [];
  private readonly defaults: Statement[] = [];

  constructor(private readonly b: Builder) {}

  lower(program: Js.Program): Module {
    for (const node of program.body) this.add(node);
    const { b, exports, reexports } = this;
    const isCommonJs = exports.size === 0 && reexports.length === 0;
    const prelude = isCommonJs ? this.commonJsPrelude(program) : [];
    return {
      path: b.path,
      body: [...prelude, ...this.imports, ...lowerBody(b, this.statements), ...this.defaults],
      exports,
      reexports,
      whole: isCommonJs ? b.member(program, b.name(program, 'module'), 'exports') : undefined,
    };
  }

  private commonJsPrelude(program: Js.Program): Statement[] {
    const { b } = this;
    const at = b.span(program);
    const entries = [{ key: b.literal(program, 'exports'), value: b.name(program, 'exports') }];
    return [
      this.declare(program, 'exports', { kind: 'object', at, entries: [] }),
      this.declare(program, 'module', { kind: 'object', at, entries }),
    ];
  }

  private declare(node: Js.Node, name: string, value: Expression): Statement {
    return { kind: 'declare', at: this.b.span(node), target: this.b.name(node, name), value };
  }

  private imported(node: Js.Node, source: Js.AnyNode, name?: string): Expression {
    return { kind: 'import', at: this.b.span(node), specifier: keyName(source), name };
  }

  private add(node: Js.AnyNode): void {
    if (node.type === 'ImportDeclaration') this.addImport(node);
    else if (node.type === 'ExportNamedDeclaration') this.addNamedExport(node);
    else if (node.type === 'ExportDefaultDeclaration') this.addDefaultExport(node.declaration);
    else if (node.type === 'ExportAllDeclaration') this.addExportAll(node);
    else this.addOther(node);
  }

  private addOther(node: Js.AnyNode): void {
    const type: string = node.type;
    const { expression } = extrasOf(node);
    if (type === 'TSExportAssignment' && expression) return this.addDefaultExport(expression);
    if (type !== 'TSImportEqualsDeclaration') return void this.statements.push(node);
    const { id, moduleReference } = node as Js.Node as ImportEquals;
    const source = extrasOf(moduleReference).expression;
    if (source) this.imports.push(this.declare(node, id.name, this.imported(node, source)));
  }

  private addImport({ specifiers, source }: Js.ImportDeclaration): void {
    for (const specifier of specifiers) {
      const whole = specifier.type === 'ImportDefaultSpecifier' ? 'default' : undefined;
      const name = specifier.type === 'ImportSpecifier' ? keyName(specifier.imported) : whole;
      const value = this.imported(specifier, source, name);
      this.imports.push(this.declare(specifier, specifier.local.name, value));
    }
  }

  private addExportAll(node: Js.ExportAllDeclaration): void {
    if (node.exported) this.exports.set(keyName(node.exported), this.imported(node, node.source));
    else this.reexports.push(keyName(node.source));
  }

  private addNamedExport({ declaration, specifiers, source }: Js.ExportNamedDeclaration): void {
    for (const specifier of specifiers) {
      const local = specifier.local ? keyName(specifier.local) : undefined;
      const value = source
        ? this.imported(specifier, source, local)
        : this.b.name(specifier, local ?? '');
      this.exports.set(keyName(specifier.exported), value);
    }
    if (!declaration) return;
    this.statements.push(declaration);
    const declared =
      declaration.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
    for (const { id } of declared) {
      const names = id ? namesIn(lowerPattern(this.b, id)) : [];
      for (const name of names) this.exports.set(name, this.b.name(declaration, name));
    }
  }

  private addDefaultExport(node: Js.AnyNode): void {
    const isDeclaration = node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration';
    if (isDeclaration) this.statements.push(node);
    else this.defaults.push(this.declare(node, 'default', lowerExpression(this.b, node)));
    this.exports.set('default', this.b.name(node, (isDeclaration && node.id?.name) || 'default'));
  }
}

/** Lowers a JavaScript or TypeScript file to the neutral form. */
export async function lowerScript(file: SourceFile): Promise<Lowered> {
  const script = await file.script();
  if ('error' in script) return script;
  try {
    return new ModuleLowering(new ScriptBuilder(file.path)).lower(script.program);
  } catch (error) {
    if (error instanceof RangeError) return { error: "it is nested past the analysis's limit" };
    throw error;
  }
}
