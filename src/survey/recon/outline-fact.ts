import { syntaxFact } from '../syntax-fact.js';
import { outlineScript } from './javascript/outline.js';
import type { Outline } from './outline.js';
import { outlinePython } from './python/outline.js';

export const OUTLINE = syntaxFact<Outline>('outline', {
  script: (source, { program }) => outlineScript(source, program),
  python: outlinePython,
});
