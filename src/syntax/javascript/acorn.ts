import { tsPlugin } from '@sveltejs/acorn-typescript';
import { Parser } from 'acorn';
import jsxPlugin from 'acorn-jsx';
import { getOrCreate } from '../../model/collections.js';
import { tuned } from './acorn-tuning.js';
import type { Script } from './parse.js';
import type { ScriptBlock } from './script-blocks.js';

const parsers = new Map<string, typeof Parser>();

function parserFor({ typescript, jsx, ambient }: ScriptBlock): typeof Parser {
  return getOrCreate(parsers, `${typescript} ${jsx} ${ambient}`, () =>
    typescript ? Parser.extend(tsPlugin({ jsx, dts: ambient }), tuned) : Parser.extend(jsxPlugin()),
  );
}

export function parseWithAcorn(block: ScriptBlock): Script {
  const comments: Script['comments'] = [];
  const program = parserFor(block).parse(block.code, {
    ecmaVersion: 'latest',
    sourceType: 'module',
    allowReturnOutsideFunction: true,
    allowImportExportEverywhere: true,
    onComment: (_isBlock, _text, start, end) => comments.push({ start, end }),
  });
  return { program, comments };
}
