import { isRecord } from '../config/validate.js';
import { compareText } from '../model/collections.js';
import { UsageError } from '../model/errors.js';
import { decodeText } from '../syntax/decode.js';
import type { Entry } from './known-findings.js';

const VERSION = 1;
const KINDS = ['secret', 'target', 'route'] as const;
/** A field named `secret` would itself alarm every secret scanner. */
const FIELDS = { secret: 'hash', target: 'target', route: 'route' };
const RESTORE = 'restore it with git, or delete it and run `gatepost baseline write`';

function entryFrom(item: unknown): Entry | undefined {
  if (!isRecord(item)) return undefined;
  const { path, rule, count = 1 } = item;
  const kind = KINDS.find((candidate) => typeof item[FIELDS[candidate]] === 'string');
  const isCount = typeof count === 'number' && Number.isInteger(count) && count > 0;
  if (!kind || typeof path !== 'string' || typeof rule !== 'string' || !isCount) return undefined;
  return { path, ruleId: rule, kind, value: String(item[FIELDS[kind]]), count };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function parseBaseline(name: string, bytes: Uint8Array): Entry[] {
  const text = decodeText(bytes)?.text ?? '';
  if (/^(?:<{7}|>{7})/m.test(text)) {
    throw new UsageError(
      `${name} holds conflict markers: keep the entries of both sides, then run \`gatepost baseline prune\`.`,
    );
  }
  const data = parseJson(text);
  if (isRecord(data) && typeof data.version === 'number' && data.version > VERSION) {
    throw new UsageError(
      `${name} is from a newer gatepost (format ${data.version}): upgrade gatepost.`,
    );
  }
  if (!isRecord(data) || data.version !== VERSION || !Array.isArray(data.findings)) {
    throw new UsageError(`${name} is not a valid baseline: ${RESTORE}.`);
  }
  return data.findings.map((item: unknown, index) => {
    const entry = entryFrom(item);
    if (!entry) throw new UsageError(`Entry ${index + 1} of ${name} is damaged: ${RESTORE}.`);
    return entry;
  });
}

export function sortEntries(entries: readonly Entry[]): Entry[] {
  return entries.toSorted(
    (left, right) =>
      compareText(left.path, right.path) ||
      compareText(left.ruleId, right.ruleId) ||
      compareText(left.value, right.value),
  );
}

/** An entry as the file has it. */
export function storedEntry({ path, ruleId, kind, value, count }: Entry): object {
  return { path, rule: ruleId, [FIELDS[kind]]: value, ...(count > 1 && { count }) };
}

/** One entry a line, sorted, and with no total or time, so that branches merge. */
export function formatBaseline(entries: readonly Entry[]): string {
  const lines = sortEntries(entries).map((entry) => `\n    ${JSON.stringify(storedEntry(entry))}`);
  return `{\n  "version": ${VERSION},\n  "findings": [${lines.join(',')}\n  ]\n}\n`;
}
