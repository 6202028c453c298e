// next-connect, which makes the one handler of a Next.js route out of a chain of middleware.
import { callLayer, passesUnread, type Layer } from '../../../engine/requests.js';
import type { Primitive } from '../../../engine/run.js';
import { UNDEFINED, native, object, stringOf, type Instance } from '../../../engine/values.js';
import { named } from '../built-ins.js';
import { runConnect } from './express.js';

const createChain: Primitive = (_, run) => {
  const layers: Layer[] = [];
  const serve = native(({ args: [request = UNDEFINED, reply = UNDEFINED] }) => {
    const handler = layers.at(-1);
    runConnect(run, layers.slice(0, -1), request, reply);
    const goesOn = handler && run.state && !passesUnread(run, handler);
    return goesOn ? callLayer(run, handler, [request, reply]) : UNDEFINED;
  });
  const add = native(({ args, at }) => {
    const values = args.filter((value) => stringOf(value) === undefined);
    layers.push(...values.map((value) => ({ value, at })));
    return self;
  });
  const ignore = native(() => self);
  const self: Instance = object(
    {
      ...{ use: add, post: add, all: add },
      ...{ get: ignore, put: ignore, patch: ignore, delete: ignore },
      ...{ handler: native(() => serve), run: serve },
    },
    { call: serve.call },
  );
  return self;
};

export const NEXT_CONNECT = named('next-connect: next-connect:createRouter', createChain);
