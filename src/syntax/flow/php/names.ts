// PHP keeps variables, classes, functions and constants apart, and the form has one kind of name.
// So a variable is `$name`, a class `\Full\Name`, a function `name` in lower case, and a constant
// `const NAME`. Functions and constants go by their last name, whatever their namespace.

/** The function that holds a file's top-level statements. */
export const SCRIPT = '<script>';

export function shortName(name: string): string {
  return name.slice(name.lastIndexOf('\\') + 1);
}

export function className(fullName: string): string {
  return fullName.startsWith('\\') ? fullName : `\\${fullName}`;
}

export function constantName(name: string): string {
  return `const ${shortName(name)}`;
}

/** A `namespace` and its `use` declarations. */
export class Namespace {
  private readonly classes = new Map<string, string>();
  private readonly functions = new Map<string, string>();

  constructor(private readonly name: string) {}

  use(kind: 'class' | 'function', fullName: string, alias = shortName(fullName)): void {
    (kind === 'class' ? this.classes : this.functions).set(alias.toLowerCase(), fullName);
  }

  /** The name of a class that is declared here. */
  declared(name: string): string {
    return className(`${this.name}\\${name}`);
  }

  resolveClass(written: string): string {
    if (written.startsWith('\\')) return written;
    const [first = '', ...rest] = written.split('\\');
    if (first === 'namespace') return this.declared(rest.join('\\'));
    const imported = this.classes.get(first.toLowerCase());
    return imported ? className([imported, ...rest].join('\\')) : this.declared(written);
  }

  resolveFunction(written: string): string {
    return shortName(this.functions.get(written.toLowerCase()) ?? written).toLowerCase();
  }
}
