// Enough of the shell's grammar to list the commands in a script. Nothing is expanded or run.

export interface ShellScript {
  /** The words of each simple command, without quotes and redirections. */
  commands: string[][];
  /** The names of the functions that it defines. */
  functions: string[];
}

const TOKEN = new RegExp(
  [
    String.raw`(?<blank>[ \t]+|\\\n|#.*)`,
    String.raw`<<-?[ \t]*(?<quote>['"]?)(?<heredoc>\w+)\k<quote>`,
    String.raw`(?<redirect>(?:\d?(?:>>?|<+)&?|&>>?)[ \t]*)`,
    String.raw`(?<definition>\(\))`,
    String.raw`(?<separator>\$\(|[\n;&|()\x60])`,
    String.raw`(?<word>(?:\\[^\n]|'[^']*'|"(?:\\[^]|[^"\\])*"|\$\{\{.*?\}\}|\$(?!\()|[^\s;&|()<>\x60'"\\$])+)`,
    '[^]',
  ].join('|'),
  'y',
);
const QUOTED = /\\(.)|'([^']*)'|"((?:\\[^]|[^"\\])*)"/g;
const SUBSTITUTION = /(?<=^[^']*)\$\(([^()]*)\)/g;
/** Longer text is generated, and the patterns above would need too deep a stack. */
const MAX_LENGTH = 200_000;

function unquote(word: string): string {
  return word.replace(
    QUOTED,
    (_, escaped?: string, single?: string, double?: string) =>
      escaped ?? single ?? double?.replace(/\\(["\\$])/g, '$1') ?? '',
  );
}

/** The offset after the line that ends a here-document. */
function endOfHeredoc(text: string, from: number, delimiter: string): number {
  const end = new RegExp(String.raw`^[ \t]*${delimiter}$`, 'gm');
  end.lastIndex = from;
  return end.test(text) ? end.lastIndex : text.length;
}

export function parseShell(source: string): ShellScript {
  const text = source.slice(0, MAX_LENGTH).replace(/\r\n?/g, '\n');
  const script: ShellScript = { commands: [], functions: [] };
  const token = new RegExp(TOKEN);
  let words: string[] = [];
  let heredoc: string | undefined;
  let isRedirected = false;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const { word, separator, definition, redirect, heredoc: delimiter } = match.groups ?? {};
    if (word !== undefined && !isRedirected) words.push(unquote(word));
    if (word?.includes('$(')) {
      const inner = [...word.matchAll(SUBSTITUTION)].map(([, code = '']) => parseShell(code));
      script.commands.push(...inner.flatMap(({ commands }) => commands));
    }
    if (definition) script.functions.push(...words.splice(0).slice(-1));
    if (separator && words.length > 0) script.commands.push(words);
    if (separator) words = [];
    if (separator === '\n' && heredoc) {
      token.lastIndex = endOfHeredoc(text, token.lastIndex, heredoc);
      heredoc = undefined;
    }
    heredoc ??= delimiter;
    isRedirected = redirect !== undefined;
  }
  if (words.length > 0) script.commands.push(words);
  return script;
}
