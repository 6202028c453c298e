import type { Span } from '../../../../syntax/flow/form.js';
import { lowerPython } from '../../../../syntax/flow/python/lower.js';
import { submoduleOf } from '../../../../syntax/python/resolve.js';
import { exportOf, formOf } from '../../engine/modules.js';
import type { Language, Run } from '../../engine/run.js';
import { constant, type Value } from '../../engine/values.js';
import { BUILT_INS } from './built-ins.js';
import { CLASSES, callIfDefined } from './classes.js';
import { CRYPTO } from './crypto.js';
import { DJANGO_VALUES } from './frameworks/django-settings.js';
import { URL_VALUES } from './frameworks/django-urls.js';
import { FLASK_VALUES } from './frameworks/flask-request.js';
import { FRAMEWORKS } from './frameworks/index.js';
import { GLOBALS } from './frameworks/others/responses.js';
import { LIBRARY } from './library.js';
import { link } from './link.js';
import { METHODS } from './methods.js';
import { REFLECTION } from './reflection.js';
import { SETTINGS, SETTING_VALUES } from './settings.js';

const HARMLESS_PACKAGES = [
  'flask(?:_(?:cors|wtf|limiter|login|caching|sqlalchemy|restful|restx|jwt_extended))? werkzeug quart',
  'django(?:_ratelimit)? rest_framework drf_\\w+ ratelimit fastapi starlette slowapi pydantic',
  'ninja sanic bottle chalice tornado falcon pyramid litestar frappe odoo modal cherrypy azure',
  'sqlalchemy sqlmodel functools contextlib abc typing\\w* dataclasses asgiref tenacity functions_framework',
  'logging structlog loguru sentry_sdk opentelemetry ddtrace newrelic prometheus_\\w+ aws_lambda_powertools aws_xray_sdk',
];

const SCRIPT = /(?:^|\/)(?:__main__|main|server|run)\.py$/;

/** `__name__`, and what `from … import *` has brought in. */
function undeclared(name: string, { path }: Span, run: Run): Value | undefined {
  if (name === '__name__')
    return constant(path === run.entry || SCRIPT.test(path) ? '__main__' : path);
  const isBuiltIn = `:${name}` in BUILT_INS || /^(?:print|open|\w*Error|Exception)$/.test(name);
  return isBuiltIn || !formOf(run, path)?.reexports.length ? undefined : exportOf(run, path, name);
}

export const PYTHON: Language = {
  name: 'python',
  lower: lowerPython,
  link: (project, from, specifier) => Promise.resolve(link(project, from, specifier)),
  linkAtOnce: link,
  submodule: submoduleOf,
  className: /^[A-Z]\w*[a-z]/,
  truthOf: (run, self) =>
    self.class && callIfDefined(run, self, '__bool__', self.class.definition.at),
  invokes: '__call__',
  global: undeclared,
  values: { ...SETTING_VALUES, ...FLASK_VALUES, ...DJANGO_VALUES, ...URL_VALUES, ...GLOBALS },
  primitives: { ...BUILT_INS, ...LIBRARY, ...CRYPTO, ...SETTINGS, ...REFLECTION, ...CLASSES },
  methods: METHODS,
  frameworks: [FRAMEWORKS],
  harmless: new RegExp(`^(?:${HARMLESS_PACKAGES.join(' ').replaceAll(' ', '|')})$`),
  throwsOnNothing: true,
};
