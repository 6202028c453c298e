import type { Span } from '../../../../syntax/flow/form.js';
import { native, type Call, type Closure, type Value } from '../../engine/values.js';

/** A Python function whose body is modelled. Unlike a `native`, it can be wrapped, and be a method. */
export function modelledFunction(at: Span, wraps: Value, action: (call: Call) => Value): Closure {
  const name = (text: string) => ({ kind: 'name', at, name: text }) as const;
  const args = ['args', 'named'].map((text) => ({ value: name(text), spread: true }));
  return {
    kind: 'function',
    definition: {
      at,
      receiver: 'parameter',
      parameters: [
        { target: name('args'), rest: 'positional' },
        { target: name('named'), rest: 'keyword' },
      ],
      body: [
        {
          kind: 'declare',
          at,
          target: name('result'),
          value: { kind: 'call', at, callee: name('action'), args },
        },
        { kind: 'return', at, value: name('result') },
      ],
    },
    scope: { variables: new Map([['action', { value: native(action) }]]) },
    fields: new Map(),
    wraps,
  };
}
