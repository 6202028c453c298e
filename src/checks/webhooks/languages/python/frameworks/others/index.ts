import type { Framework } from '../../../../engine/run.js';
import { functionRoutes } from './functions.js';
import { handlerClassRoutes } from './handler-classes.js';
import { RESPONSES } from './responses.js';
import { OTHER_ROUTERS } from './routers.js';

export const OTHERS: Framework = {
  primitives: { ...OTHER_ROUTERS.primitives, ...RESPONSES },
  routes: (run, entry) => [
    ...OTHER_ROUTERS.routes(run, entry),
    ...handlerClassRoutes(run),
    ...functionRoutes(run),
  ],
};
