import type { Config } from '../../../config/schema.js';
import type { Release, ReleaseCheck, ReleaseGroup } from '../../release-context.js';
import { fail, pass, skip, warn, type Evidence } from '../../result.js';
import { byBaseKey, catalogsOf, type Catalog, type Catalogs } from './catalogs.js';
import { lastChangesIn } from './history.js';
import { placeholderMismatches, unknownKeys } from './usage.js';

type I18nSettings = Config['release']['i18n'];

const LISTED_KEYS = 5;

interface CatalogCheck extends Omit<ReleaseCheck, 'test'> {
  /** The setting that turns it on, besides `enabled`. */
  needs?: 'detect_untranslated' | 'require_plurals';
  /** Whether `strict` makes it fail. */
  canBeStrict?: true;
  messages: { met: string; unmet: string };
  /** What is wrong, or a reason to skip. */
  find(
    catalogs: Catalogs,
    settings: I18nSettings,
    release: Release,
  ): Evidence[] | string | Promise<Evidence[] | string>;
}

function catalogCheck({
  needs,
  canBeStrict,
  messages,
  find,
  ...check
}: CatalogCheck): ReleaseCheck {
  return {
    ...check,
    async test(_root, release) {
      const settings = release.config.release.i18n;
      if (!settings.enabled) return skip('release.i18n.enabled is off.');
      if (needs && !settings[needs]) return skip(`release.i18n.${needs} is off.`);
      const catalogs = await catalogsOf(release);
      const { fault } = catalogs.source.document;
      const unmet = canBeStrict && settings.strict ? fail : warn;
      if (fault && !canBeStrict) return skip('The source catalog cannot be read.');
      if (fault)
        return unmet(
          'The source catalog cannot be read.',
          [fault],
          'Correct the file, or release.i18n.path.',
        );
      const found = await find(catalogs, settings, release);
      if (typeof found === 'string') return skip(found);
      return found.length > 0 ? unmet(messages.unmet, found) : pass(messages.met);
    },
  };
}

const coverage = catalogCheck({
  id: 'i18n/coverage',
  examines: 'Each target locale has `minimum_percent` of the source keys.',
  unmet: 'warn; with `strict`: fail',
  remedy: 'Translate the missing keys.',
  canBeStrict: true,
  messages: { met: 'Each locale has enough of the keys.', unmet: 'A locale lacks too many keys.' },
  find({ source, targets }, { minimum_percent: minimum }) {
    if (targets.length === 0) return 'There is no target locale.';
    const keys = [...byBaseKey(source, source).keys()];
    return targets.flatMap((target) => {
      const translated = byBaseKey(target, source);
      const missing = keys.filter((key) => !translated.has(key));
      const present = keys.length - missing.length;
      if (present * 100 >= minimum * keys.length) return [];
      const listed =
        missing.slice(0, LISTED_KEYS).join(', ') + (missing.length > LISTED_KEYS ? ', …' : '');
      const percent = Math.floor((present * 100) / keys.length);
      return [
        {
          file: target.document.path,
          detail: `${percent}% (${present} of ${keys.length}); missing: ${listed}`,
        },
      ];
    });
  },
});

const wordsIn = (text: string): number =>
  text
    .replace(/\{+[^{}]*\}+|<[^<>]*>|%\w/g, ' ')
    .split(/\s+/)
    .filter((word) => /\p{L}/u.test(word)).length;

const untranslated = catalogCheck({
  id: 'i18n/untranslated',
  examines: 'With `detect_untranslated`: no value of two or more words equals its source.',
  unmet: 'warn',
  remedy: 'Translate these values.',
  needs: 'detect_untranslated',
  messages: {
    met: 'No value is a copy of its source.',
    unmet: 'Some values are copies of their source.',
  },
  find: ({ source, targets }) =>
    targets.flatMap(({ document, messages }) =>
      [...messages]
        .filter(([key, { text }]) => text === source.messages.get(key)?.text && wordsIn(text) >= 2)
        .map(([, { field }]) => document.at(field)),
    ),
});

function pluralFormsOf(locale: string, key: string): string[] {
  const type = key.endsWith('_ordinal') ? 'ordinal' : 'cardinal';
  try {
    return new Intl.PluralRules(locale.replaceAll('_', '-'), { type }).resolvedOptions()
      .pluralCategories;
  } catch {
    // Not a locale's name. Every language has this form.
    return ['other'];
  }
}

const plurals = catalogCheck({
  id: 'i18n/plurals',
  examines: 'With `require_plurals`: each plural key has every CLDR form of its locale.',
  unmet: 'warn',
  remedy: 'Add the missing forms.',
  needs: 'require_plurals',
  messages: { met: 'Each plural has all of its forms.', unmet: 'Some plurals lack a form.' },
  find({ source, targets }) {
    const keys = [...byBaseKey(source, source).keys()].filter((key) =>
      source.messages.has(`${key}_other`),
    );
    return [source, ...targets].flatMap(({ locale, document, messages }) =>
      keys.flatMap((key) => {
        const missing = pluralFormsOf(locale, key).filter(
          (form) => !messages.has(`${key}_${form}`),
        );
        return missing.length > 0
          ? [{ file: document.path, field: key, detail: `missing: ${missing.join(', ')}` }]
          : [];
      }),
    );
  },
});

const stale = catalogCheck({
  id: 'i18n/stale',
  examines: 'No source value changed in a later commit than its translation.',
  unmet: 'warn; no commits: skip',
  remedy: 'Translate these values again.',
  messages: {
    met: 'No translation is older than its source.',
    unmet: 'Some translations are older than their source.',
  },
  async find({ source, targets }, _settings, release) {
    if (!release.repository?.head) return 'There is no history to compare.';
    const paths = [source, ...targets].map(({ document }) => document.path);
    const changes = await lastChangesIn(paths, release.repository, release);
    const changedAt = ({ document }: Catalog, key: string): number | undefined =>
      changes.get(document.path)?.get(key);
    return targets.flatMap((target) =>
      [...target.messages]
        .filter(
          ([key]) =>
            source.messages.has(key) &&
            (changedAt(source, key) ?? 0) > (changedAt(target, key) ?? Infinity),
        )
        .map(([, { field }]) => target.document.at(field)),
    );
  },
});

const scan = catalogCheck({
  id: 'i18n/scan',
  examines:
    "The catalogs parse, their placeholders match, and each literal `t('key')` names a key that exists.",
  unmet: 'warn; with `strict`: fail',
  remedy: 'Correct the catalog, or the key in the code.',
  canBeStrict: true,
  messages: {
    met: 'The catalogs and the code agree.',
    unmet: 'A catalog is broken, or does not fit its source or the code.',
  },
  find: async (catalogs, _settings, release) => [
    ...catalogs.targets.flatMap(({ document }) => document.fault ?? []),
    ...placeholderMismatches(catalogs),
    ...(await unknownKeys(catalogs, release)),
  ],
});

export const i18nGroup: ReleaseGroup = {
  title: 'Translations',
  about:
    'These skip unless `i18n.enabled` is set. Catalogs are JSON, and nested keys are flattened. The plural forms of a key (`key_one`, `key_other`) count as one key. An empty value is missing, and an extra key adds nothing.',
  scope: 'root',
  checks: [coverage, untranslated, plurals, stale, scan],
};
