export const EXIT = { clean: 0, findings: 1, engine: 2, usage: 3, coverage: 4 } as const;

export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** An expected failure. Its message is one sentence that names the cause and the way out. */
export abstract class GatepostError extends Error {
  abstract readonly exitCode: ExitCode;
}

/** A bad flag, path, config or baseline. */
export class UsageError extends GatepostError {
  override readonly name = 'UsageError';
  readonly exitCode: ExitCode = EXIT.usage;
}

/** git, the disk or gatepost itself failed, so there is no verdict. */
export class EngineError extends GatepostError {
  override readonly name = 'EngineError';
  readonly exitCode: ExitCode = EXIT.engine;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}
