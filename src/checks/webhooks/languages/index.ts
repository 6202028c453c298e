import { languageNameOf, type LanguageName } from '../candidates.js';
import type { Language } from '../engine/run.js';

/** Each is a chunk of its own, loaded when a file of that language is a subject. */
const LANGUAGES: Partial<Record<LanguageName, () => Promise<Language>>> = {
  javascript: async () => (await import('./javascript/index.js')).JAVASCRIPT,
  python: async () => (await import('./python/index.js')).PYTHON,
  php: async () => (await import('./php/index.js')).PHP,
};

export async function loadLanguage(path: string): Promise<Language | undefined> {
  const name = languageNameOf(path);
  return name && LANGUAGES[name]?.();
}
