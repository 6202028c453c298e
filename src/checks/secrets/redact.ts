import type { SecretsSettings } from '../../model/settings.js';
import type { SourceFile } from '../../syntax/source-file.js';
import { searchFile } from './search-file.js';
import { spansOf, type Span } from './secret.js';

export type { Span };

/** Where in `file.text` the secrets lie, allowed ones too, so that an excerpt can hide them. */
export async function secretSpans(file: SourceFile, settings: SecretsSettings): Promise<Span[]> {
  const secrets = await searchFile(file, settings);
  return secrets
    .flatMap(spansOf)
    .map(({ start, end }) => ({ start, end }))
    .sort((left, right) => left.start - right.start);
}
