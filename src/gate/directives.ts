import { maskTokens } from '../model/mask.js';
import { extensionOf } from '../model/paths.js';
import type { FactKind } from '../syntax/facts.js';
import type { SourceFile } from '../syntax/source-file.js';

/** A comment that suppresses findings. */
export interface Directive {
  line: number;
  /** The line that it acts on. */
  target: number;
  rules: string[];
  /** Whether it is stale when it suppresses nothing. Another tool's comment or an example is not. */
  mustApply: boolean;
}

const MENTION = /gatepost-disable-|gitleaks:allow|pragma: ?allowlist/;
const OWN = /gatepost-disable-(next-)?line(?![\w-])([^\r\n]{0,300})/g;
const FOREIGN = /gitleaks:allow|pragma: ?allowlist[ -](nextline[ -])?secret/g;
const COMMENT_START = /\/\/|\/\*|#|<!--|<%--|\{\{!|\(\*|(?:^|\s)(?:--|[;%*]|::|'\s|rem\s)/i;
const RULE = /^(?:\*|[\w*.-]+\/[\w*.-]+)$/;
const LOOK_BACK = 200;
const PROSE_EXTENSIONS = new Set(['md', 'mdx', 'markdown', 'rst', 'adoc', 'txt']);

function rulesIn(text: string): string[] {
  const [list = ''] = text.split(/\s--|\s\*\/|-->|(?<=\w)\*\/\W*$/);
  return list
    .split(/[\s,]+/)
    .filter((word) => RULE.test(word))
    .map(maskTokens);
}

function textBefore(file: SourceFile, offset: number): string {
  const lineStart = file.lines.startOf(file.lines.locate(offset).line);
  return file.text.slice(Math.max(lineStart, offset - LOOK_BACK), offset);
}

/** In JS and TS the parser knows. Elsewhere a comment must open earlier on the line. */
async function commentTest(file: SourceFile): Promise<(offset: number) => boolean> {
  const hasTree = file.language === 'javascript' || file.language === 'typescript';
  const script = hasTree ? await file.script() : undefined;
  if (!script || 'error' in script) return (offset) => COMMENT_START.test(textBefore(file, offset));
  const { comments } = script;
  let index = 0;
  // Offsets come in order, so one pass over the comments serves them all.
  return (offset) => {
    while ((comments[index]?.end ?? Infinity) <= offset) index++;
    return (comments[index]?.start ?? Infinity) <= offset;
  };
}

async function ownDirectives(file: SourceFile): Promise<Directive[]> {
  const matches = [...file.text.matchAll(OWN)];
  if (matches.length === 0) return [];
  const isInComment = await commentTest(file);
  const isProse = PROSE_EXTENSIONS.has(extensionOf(file.path));
  return matches
    .filter((match) => isInComment(match.index))
    .map(({ index, 1: next, 2: rest = '' }) => {
      const { line } = file.lines.locate(index);
      const mustApply = !isProse || /^\s*<!--/.test(textBefore(file, index));
      return { line, target: next ? line + 1 : line, rules: rulesIn(rest), mustApply };
    });
}

function foreignDirectives(file: SourceFile): Directive[] {
  return [...file.text.matchAll(FOREIGN)].map(({ index, 1: next }) => {
    const { line } = file.lines.locate(index);
    const rules = ['secrets/*', '*/hardcoded-secret'];
    return { line, target: next ? line + 1 : line, rules, mustApply: false };
  });
}

/** Several `next-line` comments in a row all act on the line below the last. */
function stack(directives: Directive[]): Directive[] {
  const targets = new Map<number, number>();
  for (const directive of directives.toReversed()) {
    if (directive.target === directive.line) continue;
    directive.target = targets.get(directive.target) ?? directive.target;
    targets.set(directive.line, directive.target);
  }
  return directives;
}

export const DIRECTIVES: FactKind<Directive[]> = {
  id: 'directives',
  appliesTo: () => true,
  async extract(file) {
    if (!MENTION.test(file.text)) return [];
    return [...stack(await ownDirectives(file)), ...foreignDirectives(file)];
  },
};
