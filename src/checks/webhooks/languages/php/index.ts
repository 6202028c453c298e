import { lowerPhp } from '../../../../syntax/flow/php/lower.js';
import type { Language } from '../../engine/run.js';
import { ARRAYS } from './arrays.js';
import { BINDINGS } from './bindings.js';
import { BUILT_INS } from './built-ins.js';
import { COMMANDS } from './commands.js';
import { CONTAINERS, provide } from './container.js';
import { CRYPTO } from './crypto.js';
import { DATABASES } from './databases.js';
import { FILES } from './files.js';
import { GLOBAL_REQUESTS, REQUEST_GETTERS } from './frameworks/any-request.js';
import { HTTP_METHODS } from './frameworks/http-foundation.js';
import { LARAVEL } from './frameworks/laravel/index.js';
import { PLAIN_SCRIPTS } from './frameworks/plain-script.js';
import { SLIM } from './frameworks/slim/index.js';
import { SYMFONY } from './frameworks/symfony/index.js';
import { UNROUTED } from './frameworks/unrouted.js';
import { WORDPRESS } from './frameworks/wordpress.js';
import { INCLUDES } from './includes.js';
import { METHODS } from './methods.js';
import { globalNamed } from './symbols.js';
import { TELEGRAM } from './telegram.js';
import { TEXT } from './text.js';

export const PHP: Language = {
  name: 'php',
  lower: lowerPhp,
  // PHP imports no modules: each name is looked up as a global when it is used.
  link: () => Promise.resolve(undefined),
  global: globalNamed,
  provide,
  invokes: '__invoke',
  primitives: {
    ...ARRAYS,
    ...BINDINGS,
    ...BUILT_INS,
    ...COMMANDS,
    ...CONTAINERS,
    ...CRYPTO,
    ...DATABASES,
    ...FILES,
    ...INCLUDES,
    ...REQUEST_GETTERS,
    ...TELEGRAM,
    ...TEXT,
  },
  values: { ...GLOBAL_REQUESTS, ...HTTP_METHODS },
  methods: METHODS,
  frameworks: [LARAVEL, SYMFONY, SLIM, WORDPRESS, PLAIN_SCRIPTS, UNROUTED],
  harmless: /^(?:Slim|Psr|Monolog|Carbon|Inertia|Fruitcake|view|route|redirect|validator|tap)$/,
  throwsOnNothing: false,
};
