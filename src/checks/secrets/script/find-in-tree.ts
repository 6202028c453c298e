import type { AnyNode, Program } from 'acorn';
import { judge } from '../context/judge.js';
import { findPlainShapes, type Search } from '../find-secrets.js';
import type { Secret, Value } from '../secret.js';
import { looksRandom } from '../values/randomness.js';
import { Constants } from './constants.js';
import { Tree } from './tree.js';
import { Uses } from './uses.js';

function* stringsOf(tree: Tree): Generator<[AnyNode, Value]> {
  const constants = new Constants(tree);
  let end = 0;
  for (const node of tree.possibleStrings) {
    const constant = node.start < end && node.end <= end ? undefined : constants.of(node);
    if (!constant) continue;
    end = node.end;
    const isLiteral = node.type === 'Literal';
    yield [node, { ...constant, start: node.start + (isLiteral ? 1 : 0), end: node.end }];
  }
}

/** The secrets that only a script's structure shows: how a string is built, and where it goes. */
export function findInTree(program: Program, text: string, search: Search): Secret[] {
  const tree = new Tree(program);
  const uses = new Uses(tree);
  const secrets: (Secret | undefined)[] = [];
  for (const [node, found] of stringsOf(tree)) {
    if (!looksRandom(found.value)) continue;
    const [shape] = node.type === 'Literal' ? [] : findPlainShapes(found.value, search);
    if (shape) secrets.push({ ...found, rule: shape.rule, value: shape.value });
    for (const use of uses.of(node)) secrets.push(judge(text, { ...found, ...use }, search.traits));
  }
  return secrets.filter((secret) => secret !== undefined);
}
