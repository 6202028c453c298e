import { prefixesOf } from './python/module-names.js';

/** Stands in a mention for a part that is only known at run time. */
export const UNKNOWN = '\0';

/** Text that may name files of the project, and that `auto` cannot rewrite. */
export interface Mention {
  /**
   * `path`: a file, a folder or a glob. `module`: a dotted Python name.
   * `import`: the path in a computed import, so whatever it may match must stay.
   */
  kind: 'path' | 'module' | 'import';
  text: string;
  offset: number;
}

/** A constant string that names a module, and that `auto` can rewrite. */
export interface Specifier {
  text: string;
  start: number;
  end: number;
}

/** How a file depends on paths, other than by its imports. */
export interface PathUses {
  /** In mocks, doc comments and the like. */
  specifiers: Specifier[];
  mentions: Mention[];
  /** Why the file itself cannot move, such as "uses __dirname". */
  anchor?: string;
}

const TOKEN = /(?:[\p{L}\p{N}_$@.*/\\[\]+~-]|(?<=[./])\{[\w,.]+\}){1,1000}/gu;
export const DOTTED_NAME = /^[A-Za-z_]\w*(?:\.\w+){0,20}$/;
const FILE_NAME = /^\w+\.(?:py|[jt]s|json|ya?ml|toml|ini|cfg|txt|md|csv|html|log|db|com|org|io)$/;

function isModuleName(token: string, text: string, offset: number): boolean {
  if (!DOTTED_NAME.test(token) || FILE_NAME.test(token)) return false;
  const isEntryPoint = /^:[A-Za-z_]/.test(text.slice(offset + token.length).slice(0, 2));
  const isRun = /-m["', ]+$/.test(text.slice(Math.max(0, offset - 8), offset));
  return token.includes('.') || isEntryPoint || isRun;
}

/** The words of any text that look like a path or a module. `base` is the text's own offset. */
export function mentionsInText(text: string, base = 0): Mention[] {
  const mentions: Mention[] = [];
  for (const { 0: word, index } of text.matchAll(TOKEN)) {
    const token = word.replace(/^\[|\]$/g, '').replaceAll('\\', '/');
    const offset = base + index;
    if (/[./]/.test(token) && /[^./]/.test(token))
      mentions.push({ kind: 'path', text: token, offset });
    if (!isModuleName(token, text, index)) continue;
    for (const name of prefixesOf(token)) mentions.push({ kind: 'module', text: name, offset });
  }
  return mentions;
}
