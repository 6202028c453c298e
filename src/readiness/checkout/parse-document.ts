import { Document, parseJson } from './document.js';

/** The YAML parser is loaded only for a project that has YAML to read. */
export async function parseDocument(path: string, text: string): Promise<Document> {
  if (!/\.ya?ml$/i.test(path)) return parseJson(path, text);
  return (await import('./yaml-document.js')).parseYaml(path, text);
}
