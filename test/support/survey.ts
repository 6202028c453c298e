import { memorySnapshot } from '../../src/model/memory-snapshot.js';
import type { TiersSettings } from '../../src/model/settings.js';
import { surveyOf } from '../../src/survey/survey.js';
import { DEFAULT_SETTINGS } from './examine.js';
import type { Files } from './sandbox.js';

export function surveyFiles(files: Files, settings: Partial<TiersSettings> = {}, scope = '') {
  const tiers = { ...DEFAULT_SETTINGS.tiers, ...settings };
  return surveyOf({ snapshot: memorySnapshot(files), scope, config: { tiers } });
}

/** Writes the five tiers' folders as `a0` to `a4`, to keep tables readable. */
export function shortTiers(text: string) {
  return text.replace(/(a[0-4])_(?:qk|at|mo|og|sy)_[a-z]+/g, '$1');
}
