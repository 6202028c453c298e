import type { Comment, Program } from 'acorn';
import { Lines } from '../lines.js';
import { parseWithAcorn } from './acorn.js';
import { scriptBlocksOf, type ScriptBlock } from './script-blocks.js';

/** A tree takes some fifty times the memory of its text. */
const MAX_SCRIPT_LENGTH = 4 * 1024 * 1024;

export interface Script {
  /** ESTree, with TypeScript and JSX nodes. */
  program: Program;
  comments: Pick<Comment, 'start' | 'end'>[];
}

export type ParsedScript = Script | { error: string };

/** A parser's own message quotes the source, which may hold a secret, so only its place is kept. */
function describeFailure(error: unknown, text: string): string {
  const isTooDeep = error instanceof RangeError || /stack space/.test(String(error));
  if (isTooDeep) return "it is nested past the parser's limit";
  const offset = error instanceof Error && 'pos' in error ? Number(error.pos) : 0;
  return `syntax error on line ${new Lines(text).locate(offset).line}`;
}

async function parseBlock(block: ScriptBlock): Promise<Script> {
  try {
    return parseWithAcorn(block);
  } catch {
    // Babel reads more (decorators, Flow, some generics), but takes much longer to load.
    const { parseWithBabel } = await import('./babel.js');
    return parseWithBabel(block);
  }
}

function joinScripts(scripts: Script[], length: number): Script {
  const body = scripts.flatMap((script) => script.program.body);
  return {
    program: { type: 'Program', sourceType: 'module', start: 0, end: length, body },
    comments: scripts.flatMap((script) => script.comments),
  };
}

export async function parseScript(path: string, text: string): Promise<ParsedScript> {
  if (text.length > MAX_SCRIPT_LENGTH) return { error: "it is over the parser's limit of 4 MB" };
  try {
    const scripts = await Promise.all(scriptBlocksOf(path, text).map(parseBlock));
    return joinScripts(scripts, text.length);
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
    return { error: describeFailure(error, text) };
  }
}
