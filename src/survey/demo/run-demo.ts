import { memorySnapshot } from '../../model/memory-snapshot.js';
import type { Progress } from '../../model/progress.js';
import { applyChanges } from '../../rewrite/apply-changes.js';
import { certify, type Certificate } from '../certify/certify.js';
import { DEFAULT_TIMEOUT_SECONDS, Runner } from '../certify/runner.js';
import { claimEmptyFolder } from '../empty-folder.js';
import { reconOf, type Recon } from '../recon/recon.js';
import { surveyOf } from '../survey.js';
import type { Wiring } from '../wire.js';
import type { Preset } from './presets.js';
import type { SampleFiles } from './sample-parts.js';

export interface Demo {
  preset: Preset;
  recon: Recon;
  wire: Wiring;
  certificate: Certificate;
  isAsExpected: boolean;
}

/** The sample is judged by these, whatever config a repository around it has. */
const DEFAULT_CONFIG = { tiers: { allow_type_imports: false, cycles: false } };

export function writeSample(dir: string, files: SampleFiles): void {
  const changes = Object.entries(files).map(([path, text]) => {
    return { kind: 'create', path, content: Buffer.from(text) } as const;
  });
  applyChanges(dir, changes);
}

export async function runDemo(preset: Preset, out: string, progress: Progress): Promise<Demo> {
  const dir = claimEmptyFolder(out);
  writeSample(dir, preset.files);
  const snapshot = memorySnapshot(preset.files);
  const survey = await surveyOf({ snapshot, scope: '', config: DEFAULT_CONFIG });
  const recon = await reconOf(survey);
  const wire = await survey.wire();
  const certificate = await certify(
    survey,
    wire,
    new Runner(dir, DEFAULT_TIMEOUT_SECONDS),
    progress,
  );
  const { violations, score } = preset.expected;
  const isAsExpected = wire.violations.length === violations && certificate.score === score;
  return { preset, recon, wire, certificate, isAsExpected };
}
