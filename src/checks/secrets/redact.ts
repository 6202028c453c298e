import type { SecretsSettings } from '../../model/settings.js';
import type { SourceFile } from '../../syntax/source-file.js';
import { findSecrets } from './find-secrets.js';
import type { Span } from './secret.js';

export type { Span };

/** Where in `file.text` the secrets lie, allowed ones too, so that an excerpt can hide them. */
export const secretSpans: (file: SourceFile, settings: SecretsSettings) => Promise<Span[]> = async (
  file,
) => findSecrets(file.text).map(({ start, end }) => ({ start, end }));
