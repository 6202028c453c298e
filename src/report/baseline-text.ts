import type { BaselineListing, BaselineUpdate } from '../gate/baseline.js';
import { occurrencesIn, type Entry } from '../gate/known-findings.js';
import type { Finding } from '../model/finding.js';
import { count } from '../model/words.js';
import { printable } from './printable.js';

function entryLine({ path, ruleId, value, count: copies }: Entry): string {
  return printable(`${path}  ${ruleId}  ${value}${copies > 1 ? `  (${copies} times)` : ''}`);
}

function total({ path, entries }: BaselineListing): string {
  return printable(`${path} holds ${count(occurrencesIn(entries), 'finding')}.`);
}

export function baselineListingText(listing: BaselineListing): string {
  return [...listing.entries.map(entryLine), total(listing)].join('\n');
}

export function secretsToRotate(accepted: readonly Finding[]): string[] {
  const secrets = accepted
    .filter(({ identity }) => identity.kind === 'secret')
    .map(({ path, location, ruleId }) => printable(`  ${path}:${location.line}  ${ruleId}`));
  if (secrets.length === 0) return [];
  return ['Accepting a secret does not make it safe. Rotate these:', ...secrets];
}

export function baselineUpdateText(update: BaselineUpdate): string {
  const { accepted, dropped, skipped } = update;
  const changes = `Accepted ${count(accepted.length, 'finding')}, and dropped ${count(dropped, 'fixed one')}.`;
  return [
    ...skipped.map(({ path, reason }) => printable(`! ${path}: ${reason}`)),
    ...secretsToRotate(accepted),
    `${changes} ${total(update)}${accepted.length + dropped > 0 ? ' Commit it.' : ''}`,
  ].join('\n');
}
