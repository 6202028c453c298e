import { tsPlugin } from '@sveltejs/acorn-typescript';
import { Parser, type Comment } from 'acorn';
import jsxPlugin from 'acorn-jsx';
import { getOrCreate } from '../../model/collections.js';
import type { Script } from './parse.js';
import type { ScriptBlock } from './script-blocks.js';

const parsers = new Map<string, typeof Parser>();

function parserFor({ typescript, jsx, ambient }: ScriptBlock): typeof Parser {
  return getOrCreate(parsers, `${typescript} ${jsx} ${ambient}`, () =>
    Parser.extend(typescript ? tsPlugin({ jsx, dts: ambient }) : jsxPlugin()),
  );
}

export function parseWithAcorn(block: ScriptBlock): Script {
  const comments: Comment[] = [];
  const program = parserFor(block).parse(block.code, {
    ecmaVersion: 'latest',
    sourceType: 'module',
    allowReturnOutsideFunction: true,
    allowImportExportEverywhere: true,
    // The TypeScript plugin does not work without them.
    locations: block.typescript,
    onComment: comments,
  });
  return { program, comments };
}
