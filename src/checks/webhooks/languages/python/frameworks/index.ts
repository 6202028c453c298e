import type { Framework } from '../../../engine/run.js';
import { DJANGO } from './django.js';
import { FASTAPI } from './fastapi.js';
import { FLASK } from './flask.js';
import { LAMBDA } from './lambda.js';
import { NINJA } from './ninja.js';
import { functionRoutes } from './others/functions.js';
import { handlerClassRoutes } from './others/handler-classes.js';
import { RESPONSES } from './others/responses.js';
import { OTHER_ROUTERS } from './others/routers.js';

const ADAPTERS: Framework[] = [
  FLASK,
  FASTAPI,
  DJANGO,
  NINJA,
  LAMBDA,
  OTHER_ROUTERS,
  { primitives: RESPONSES, routes: handlerClassRoutes },
];

/** The routes that the adapters find, and then the functions that they leave over. */
export const FRAMEWORKS: Framework = {
  primitives: Object.fromEntries(ADAPTERS.flatMap((one) => Object.entries(one.primitives ?? {}))),
  routes(run, entry) {
    const known = ADAPTERS.flatMap((adapter) => adapter.routes(run, entry));
    return [...known, ...functionRoutes(run, known)];
  },
};
