import { extensionOf } from '../../model/paths.js';
import { isDeclarationFile, languageOf } from '../languages.js';

export interface ScriptBlock {
  /** Padded at the front, so that its offsets are those of the file. */
  code: string;
  typescript: boolean;
  jsx: boolean;
  /** A `.d.ts` file, where declarations need no body. */
  ambient: boolean;
}

/** Comments are matched too, so that a script inside one is passed over. */
const COMMENT_OR_SCRIPT = /<!--|<script(?=[\s>])((?:"[^"]{0,999}"|'[^']{0,999}'|[^>"']){0,999})>/g;
const FRONT_MATTER = /^(\s*---[ \t]*)(?=[\r\n])([\s\S]*?)[\r\n]---/;
const NOT_CODE = /\btype\s*=\s*["']?(?!["']|module|(?:text|application)\/(?:java|type)script)/;

function blockAt(text: string, start: number, end: number, language: string): ScriptBlock {
  return {
    code: ' '.repeat(start) + text.slice(start, end),
    typescript: language.includes('ts'),
    jsx: !language.endsWith('ts'),
    ambient: false,
  };
}

function scriptElements(text: string, from: number, defaultLanguage: string): ScriptBlock[] {
  const blocks: ScriptBlock[] = [];
  const pattern = new RegExp(COMMENT_OR_SCRIPT);
  pattern.lastIndex = from;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const attributes = match[1];
    if (attributes?.endsWith('/')) continue;
    const end = text.indexOf(attributes === undefined ? '-->' : '</script', pattern.lastIndex);
    if (end === -1) break;
    if (attributes !== undefined && !NOT_CODE.test(attributes)) {
      const language = /\blang\s*=\s*["']?(\w+)/.exec(attributes)?.[1] ?? defaultLanguage;
      blocks.push(blockAt(text, pattern.lastIndex, end, language.replace('typescript', 'ts')));
    }
    pattern.lastIndex = end;
  }
  return blocks;
}

function astroBlocks(text: string): ScriptBlock[] {
  const [whole = '', fence = '', code = ''] = FRONT_MATTER.exec(text) ?? [];
  const frontMatter = blockAt(text, fence.length, fence.length + code.length, 'ts');
  return [frontMatter, ...scriptElements(text, whole.length, 'ts')];
}

/** The code in a file: all of a JS or TS file, or the scripts of a component. */
export function scriptBlocksOf(path: string, text: string): ScriptBlock[] {
  const extension = extensionOf(path);
  if (extension === 'astro') return astroBlocks(text);
  if (languageOf(path) === 'component') return scriptElements(text, 0, 'js');
  return [{ ...blockAt(text, 0, text.length, extension), ambient: isDeclarationFile(path) }];
}
