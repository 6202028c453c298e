// A parser's own message quotes the file, which may hold a secret, so these word their own.
import { UsageError } from '../model/errors.js';
import { maskTokens } from '../model/mask.js';
import { Lines } from '../syntax/lines.js';

export async function parseJsonSettings(path: string, text: string): Promise<unknown> {
  try {
    return JSON.parse(text);
  } catch {
    const { parse, printParseErrorCode } = await import('jsonc-parser');
    const errors: import('jsonc-parser').ParseError[] = [];
    const data: unknown = parse(text, errors, { allowTrailingComma: true });
    const [error] = errors;
    if (!error) return data;
    const { line } = new Lines(text).locate(error.offset);
    const cause = printParseErrorCode(error.error);
    throw new UsageError(`${path}:${line} is not valid JSON (${cause}): correct that line.`);
  }
}

export async function parseYamlSettings(path: string, text: string): Promise<unknown> {
  const { loadYaml } = await import('cosmiconfig/dist/loaders.js');
  try {
    return loadYaml(path, text) as unknown;
  } catch (error) {
    const { reason = 'it cannot be parsed', mark } = error as {
      reason?: string;
      mark?: { line: number };
    };
    const place = mark ? `${path}:${mark.line + 1}` : path;
    throw new UsageError(`${place} is not valid YAML (${maskTokens(reason)}): correct that line.`);
  }
}
