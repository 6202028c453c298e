import { searchFile } from '../../../src/checks/secrets/search-file.js';
import { SourceFile } from '../../../src/syntax/source-file.js';

/** The secrets in one file, each as `rule:line`. */
export async function search(path: string, text: string) {
  const file = new SourceFile(path, Buffer.from(text));
  const secrets = await searchFile(file, { custom: [], allow: [] });
  return secrets.map(({ rule, start }) => `${rule}:${file.lines.locate(start).line}`);
}
