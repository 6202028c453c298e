import type { FileTraits } from '../file-traits.js';
import type { Secret } from '../secret.js';
import { assignedTo } from './assignments.js';
import { passedToSinks } from './calls.js';
import { passedToCommand } from './commands.js';
import { judge, type Candidate } from './judge.js';
import { tellingWords } from './telling-words.js';
import { keypairAt, walletSecretAfter } from './wallets.js';
import { namedByFile } from './whole-files.js';

/** A file that is nothing but a list of 64 bytes is no longer than this. */
const KEYPAIR_FILE_LENGTH = 600;

export function findInCalls(text: string, traits: FileTraits): Secret[] {
  return [...passedToSinks(text, traits)].flatMap(
    (candidate) => judge(text, candidate, traits) ?? [],
  );
}

/** The secrets that only a name, a command or a call gives away. */
export function findInContext(text: string, traits: FileTraits): Secret[] {
  if (traits.kind === 'checksums') return [];
  const secrets: Secret[] = [];
  const keep = (secret: Secret | undefined): void => void (secret && secrets.push(secret));
  const judgeAll = (candidates: Iterable<Candidate>): void => {
    for (const candidate of candidates) keep(judge(text, candidate, traits));
  };

  for (const word of tellingWords(text)) {
    keep(walletSecretAfter(text, word));
    judgeAll(passedToCommand(text, word, traits));
    judgeAll(assignedTo(text, word, traits));
  }

  judgeAll(namedByFile(text, traits));
  if (text.length < KEYPAIR_FILE_LENGTH) keep(keypairAt(text, 0, 1));
  // A script's calls are read from its tree.
  return traits.kind === 'script' ? secrets : secrets.concat(findInCalls(text, traits));
}
