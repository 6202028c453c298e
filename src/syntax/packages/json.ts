import type { Project } from '../project.js';

export type JsonObject = Record<string, unknown>;

export function isJsonFile(path: string): boolean {
  return /\.jsonc?$/.test(path);
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function asObject(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

export function asText(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

/** The strings of a list, or a lone string as a list. */
export function asTexts(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}

/** Takes comments and trailing commas, and like the compiler it reads what it can of a broken file. */
async function parseJsonc(text: string): Promise<unknown> {
  try {
    return JSON.parse(text);
  } catch {
    const { parse } = await import('jsonc-parser');
    return parse(text, [], { allowTrailingComma: true });
  }
}

/** Undefined where the file is absent or holds no object. */
export async function readJsonObject(
  project: Project,
  path: string,
): Promise<JsonObject | undefined> {
  if (!project.has(path)) return undefined;
  return project.memo(`json ${path}`, async (shared) => {
    const file = await shared.source(path);
    const value = file && (await parseJsonc(file.text));
    return isObject(value) ? value : undefined;
  });
}
