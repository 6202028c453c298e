import { parse, type ParserPlugin } from '@babel/parser';
import type { Program } from 'acorn';
import type { Script } from './parse.js';
import type { ScriptBlock } from './script-blocks.js';

function pluginsFor({ typescript, jsx, ambient }: ScriptBlock): ParserPlugin[] {
  return [
    ['estree', { classFeatures: true }],
    'decorators-legacy',
    'decoratorAutoAccessors',
    'deprecatedImportAssert',
    'deferredImportEvaluation',
    'exportDefaultFrom',
    typescript ? ['typescript', { dts: ambient }] : 'flow',
    ...(jsx ? (['jsx'] as const) : []),
  ];
}

export function parseWithBabel(block: ScriptBlock): Script {
  const file = parse(block.code, {
    sourceType: 'unambiguous',
    allowReturnOutsideFunction: true,
    allowAwaitOutsideFunction: true,
    allowImportExportEverywhere: true,
    allowUndeclaredExports: true,
    attachComment: false,
    createImportExpressions: true,
    // A name declared twice is the compiler's business: the tree is still sound.
    errorRecovery: true,
    plugins: pluginsFor(block),
  });
  return {
    program: file.program as unknown as Program,
    comments: (file.comments ?? []).map(({ start = 0, end = 0 }) => ({ start, end })),
  };
}
