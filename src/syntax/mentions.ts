// What a file may import, found without parsing it. It serves only to pick the files that are worth
// parsing after a change: it can list too much, such as an import in a comment, but never too little.
import { unique } from '../model/collections.js';
import { maskTokens } from '../model/mask.js';
import type { FactKind, MarkerKind } from './facts.js';
import { specifierIn } from './javascript/specifier.js';
import { isScript } from './languages.js';
import { isModule, moduleFacts, WHOLE, type Import } from './module-facts.js';
import { submoduleOf } from './python/resolve.js';

/** Specifiers, by how they are loaded. For Python's `from p import n`, both `p` and `p.n`. */
export interface Mentions {
  imported: string[];
  required: string[];
}

type Mention = Pick<Import, 'specifier' | 'form' | 'names'>;

const KEYWORD = /\b(?:from|import|require)\b/g;
const PLAIN_STRING = /\s*(['"])([\w@#$~./:+()[\]-]*)\1/y;
const PLAIN_ARGUMENT = /\s*\(\s*(['"`])([\w@#$~./:+()[\]-]*)\1\s*[,)]/y;
const OTHER_STRING = /\s*(?:['"]|\/[*/])/y;
const OTHER_CALL = /\s*(?:[(<]|\?\.|\.\s*defer)/y;

const PYTHON_IMPORT =
  /(?:^|[;:])[ \t\f]*(?:from\b(?=([^\r\n]{1,999}?)(?:\bimport\b|\\$))|(?=import\b))/gm;
const PYTHON_NAMES = /import[ \t]*(?:\(((?:[^()#]|#.*$){0,9999}?)\)|([^#;\r\n]*))/my;

/** A statement that goes on in the next line: after a backslash, or by the parser's leniency. */
const UNFINISHED_FROM = /(?:^|[;:])[ \t\f]*from\b[ \t]*(?:[\w.]+[ \t]*)?(?:[#\\]|$)/m;
const UNFINISHED_NAMES = /^\(|(?:^|[\\,.]|\bas)$/;

const SCRIPT_STAR = /\bexport\s*(?:type\s*)?[*/=]|\bexports\b/;
const PYTHON_STAR = /\bimport[\s\\]*\*/;

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/** Undefined where only a parser can tell. */
function scriptMentions(text: string): Mention[] | undefined {
  if (text.includes('createRequire')) return undefined;
  const mentions: Mention[] = [];
  for (const { 0: word, index } of text.matchAll(KEYWORD)) {
    const end = index + word.length;
    const isCallable = word !== 'from';
    const plain =
      matchAt(PLAIN_STRING, text, end) ?? (isCallable && matchAt(PLAIN_ARGUMENT, text, end));
    const specifier = plain ? specifierIn(plain[2] ?? '') : undefined;
    if (specifier)
      mentions.push({ specifier, form: word === 'require' ? word : 'static', names: [] });
    if (plain) continue;
    if (matchAt(OTHER_STRING, text, end) || (isCallable && matchAt(OTHER_CALL, text, end)))
      return undefined;
  }
  return mentions;
}

/** The names of `a.b as c, d`, without whatever is prose and no name. */
function pythonNames(list: string): string[] {
  return list
    .replace(/#.*/g, '')
    .split(',')
    .map((item) =>
      item
        .replace(/\sas\s[^]*/, '')
        .replace(/\s*\.\s*/g, '.')
        .trim(),
    )
    .filter((name) => /^[\p{ID_Continue}.]+$/u.test(name));
}

/** Undefined where only a parser can tell. */
function pythonMentions(text: string): Mention[] | undefined {
  if (UNFINISHED_FROM.test(text)) return undefined;
  const mentions: Mention[] = [];
  for (const { 0: lead, 1: module, index } of text.matchAll(PYTHON_IMPORT)) {
    const rest = matchAt(PYTHON_NAMES, text, index + lead.length + (module?.length ?? 0));
    if (!rest || (rest[2] !== undefined && UNFINISHED_NAMES.test(rest[2].trim()))) return undefined;
    const names = pythonNames(rest[1] ?? rest[2] ?? '');
    const specifiers = module === undefined ? names : pythonNames(module);
    for (const specifier of specifiers) {
      mentions.push({ specifier, form: 'static', names: module === undefined ? [] : names });
    }
  }
  return mentions;
}

function summarize(path: string, mentions: readonly Mention[]): Mentions {
  const specifiersOf = ({ specifier, names }: Mention): string[] => {
    const submodules = isScript(path) ? [] : names.filter((name) => name !== WHOLE);
    return [specifier, ...submodules.map((name) => submoduleOf(specifier, name))];
  };
  return {
    imported: unique(mentions.filter(({ form }) => form !== 'require').flatMap(specifiersOf)),
    required: unique(mentions.filter(({ form }) => form === 'require').flatMap(specifiersOf)),
  };
}

/** What only looks like an import may be a credential in a comment, which must not be cached. */
function mayHoldSecret({ imported, required }: Mentions): boolean {
  const text = [...imported, ...required].join(' ');
  return maskTokens(text) !== text;
}

export const mentionFacts: FactKind<Mentions> = {
  id: 'mentions',
  appliesTo: isModule,
  async extract(file) {
    const { path, text } = file;
    const found = isScript(path) ? scriptMentions(text) : pythonMentions(text);
    const mentions = found && summarize(path, found);
    if (mentions && !mayHoldSecret(mentions)) return mentions;
    return summarize(path, (await moduleFacts.extract(file)).imports);
  },
};

export const MAY_HAVE_STAR = 1;

/** Marks the files that may pass on every name of another: by `export *`, or its likes. */
export const starMarker: MarkerKind = {
  id: 'star-exports',
  isMarker: true,
  appliesTo: isModule,
  extract: ({ path, text }) =>
    (isScript(path) ? SCRIPT_STAR : PYTHON_STAR).test(text) ? MAY_HAVE_STAR : 0,
};
