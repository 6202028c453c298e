import type { Check } from '../checks/check.js';
import { EngineError, GatepostError, messageOf } from '../model/errors.js';
import { maskTokens } from '../model/mask.js';
import type { FactKind } from '../syntax/facts.js';
import type { SourceFile } from '../syntax/source-file.js';
import { DIRECTIVES } from './directives.js';
import { SYNTAX } from './syntax-fact.js';

export const TOO_DEEP = "it is nested past gatepost's limit";

export type Extracted = { value: unknown } | { failure: string };

export function factKindsOf(checks: readonly Check[]): FactKind[] {
  return [DIRECTIVES, SYNTAX, ...checks.flatMap((check) => check.factKinds)];
}

/** Code nested deep enough to overflow the stack is skipped by name. Any other fault is a crash. */
export async function guarded<T>(path: string, work: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof GatepostError) throw error;
    if (error instanceof RangeError && error.message.includes('call stack')) return undefined;
    const message = `gatepost failed on ${path} (${maskTokens(messageOf(error))}), so there is no verdict: exclude that file, and report the fault.`;
    throw new EngineError(message, { cause: error });
  }
}

export async function extract(kind: FactKind, file: SourceFile): Promise<Extracted> {
  const extracted = await guarded(file.path, async () => ({ value: await kind.extract(file) }));
  return extracted ?? { failure: TOO_DEEP };
}
