import { lowerScript } from '../../../../syntax/flow/javascript/lower.js';
import type { Language } from '../../engine/run.js';
import { BUILT_INS } from './built-ins.js';
import { CLOCKS, CLOCK_METHODS } from './clocks.js';
import { COLLECTIONS, LIST_METHODS } from './collections.js';
import { CRYPTO } from './crypto.js';
import { FETCH } from './fetch.js';
import { FILES } from './files.js';
import { FRAMEWORKS } from './frameworks/index.js';
import { KOA_VALUES } from './frameworks/koa.js';
import { provide } from './frameworks/nest-providers.js';
import { globalNamed } from './globals.js';
import { link, versionOf } from './link.js';
import { HARMLESS, PACKAGES } from './packages.js';
import { PATH_METHODS } from './paths.js';
import { PROMISES } from './promises.js';
import { REGEXPS, REGEXP_METHODS } from './regexps.js';
import { STREAMS } from './streams.js';

export const JAVASCRIPT: Language = {
  name: 'javascript',
  lower: lowerScript,
  link,
  versionOf,
  global: globalNamed,
  primitives: {
    ...BUILT_INS,
    ...CLOCKS,
    ...COLLECTIONS,
    ...CRYPTO,
    ...FETCH,
    ...STREAMS,
    ...PACKAGES,
    ...PROMISES,
    ...FILES,
    ...REGEXPS,
  },
  provide,
  values: KOA_VALUES,
  methods: { ...CLOCK_METHODS, ...LIST_METHODS, ...PATH_METHODS, ...REGEXP_METHODS },
  frameworks: [FRAMEWORKS],
  harmless: HARMLESS,
  throwsOnNothing: true,
};
