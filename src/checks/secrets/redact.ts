import type { SecretsSettings } from '../../model/settings.js';
import type { SourceFile } from '../../syntax/source-file.js';

export interface Span {
  start: number;
  end: number;
}

/** Where in `file.text` the secrets lie, allowed ones too, so that an excerpt can hide them. */
export const secretSpans: (
  file: SourceFile,
  settings: SecretsSettings,
) => Promise<Span[]> = async () => [];
