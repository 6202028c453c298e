import { COUNTER, UPWARD_IMPORT } from './counter-sample.js';
import { projectFiles, type SampleFiles } from './sample-parts.js';
import { TALLY } from './tally-sample.js';

export interface Preset {
  name: string;
  description: string;
  /** What the tools must find in it. */
  expected: { violations: number; score: number };
  files: SampleFiles;
}

const NPM_TEST = 'run: npm test';
const counterProject = projectFiles('counter', 'A Worker that counts POST requests.', [NPM_TEST]);
const mixedProject = projectFiles(
  'counter-and-tally',
  'A Worker that counts POST requests, and a Python tool that sums up its readings.',
  [NPM_TEST, 'run: pipx run pytest'],
);

export const DEFAULT_PRESET: Preset = {
  name: 'js-counter',
  description: 'A Worker-style counter in five tiers, with tests',
  expected: { violations: 0, score: 100 },
  files: { ...counterProject, ...COUNTER },
};

export const PRESETS: Preset[] = [
  {
    name: 'js-bad-wire',
    description: 'The counter, plus one import from a1 up to a3',
    expected: { violations: 1, score: 90 },
    files: { ...counterProject, ...COUNTER, ...UPWARD_IMPORT },
  },
  DEFAULT_PRESET,
  {
    name: 'mixed-py-js',
    description: 'Python and JavaScript tiers under one root',
    expected: { violations: 0, score: 100 },
    files: { ...mixedProject, ...COUNTER, ...TALLY },
  },
];
