// Flask's globals: `request`, `g` and `current_app`.
import { getOrCreate } from '../../../../../model/collections.js';
import type { Span } from '../../../../../syntax/flow/form.js';
import { truthOf } from '../../../engine/control.js';
import { argument } from '../../../engine/data.js';
import { assignMember } from '../../../engine/members.js';
import { header, headers, requestPath } from '../../../engine/requests.js';
import type { Run } from '../../../engine/run.js';
import { setting } from '../../../engine/settings.js';
import { named } from '../../../engine/tables.js';
import {
  TRUE,
  UNKNOWN,
  UNSET,
  constant,
  external,
  input,
  native,
  object,
  stringOf,
  text,
  type Call,
  type Instance,
  type Value,
} from '../../../engine/values.js';
import { bodyBytes, decoded } from '../bytes.js';
import { NONE } from '../methods.js';
import { configuration, definedSetting } from '../settings.js';
import { Body, QUERY, consumedAt, createRequest, requestProxy, scratchpad } from './request.js';
import { routers } from './router.js';
import { defines } from '../classes.js';

/** The names by which a guard can tell which route a request is for. */
export interface Target {
  path?: string;
  blueprint?: string;
  endpoint?: string;
}

function readData(run: Run, body: Body, call: Call): Value {
  const cache = argument(call, 0, 'cache');
  const bytes =
    cache.kind === 'constant' && cache.value === false ? body.stream(call.at) : body.raw();
  return truthOf(run, argument(call, 1, 'as_text')) === false ? bytes : decoded(bytes);
}

/** The request that is being served. */
export class FlaskRequest {
  readonly value: Instance;
  private readonly text = input('raw');
  private readonly data = bodyBytes(this.text);
  private formReadAt?: Span;
  private readsJson = false;

  constructor(run: Run, { path, blueprint, endpoint }: Target) {
    const body = new Body(run);
    const json = (at: Span): Value => {
      this.readsJson = true;
      return body.parse(at);
    };
    const form = (at: Span): Value => {
      this.formReadAt ??= at;
      return body.consume(at);
    };
    const url = text([UNKNOWN, requestPath(run, path)]);
    const fields = {
      ...named('path full_path', requestPath(run, path)),
      ...named('url base_url', url),
      ...named('args view_args query_string', QUERY),
      environ: headers(run),
      is_json: TRUE,
      blueprint: constant(blueprint ?? null),
      endpoint: endpoint === undefined ? UNKNOWN : constant(endpoint),
      get_data: native((call) => readData(run, body, call)),
      url_rule: object({ rule: requestPath(run, path) }, { rest: UNKNOWN }),
      get_json: native(({ at }) => json(at)),
    };
    this.value = createRequest(run, body, fields, {
      ...named('form values files', form),
      json,
      data: () => this.data,
      stream: (at) => body.stream(at),
      authorization: () => header(run, 'authorization'),
    });
  }

  /** `request.data` is empty where the body is a form, which shows only in what else is read. */
  finish(): void {
    if (!this.formReadAt || this.readsJson) return;
    for (const data of [this.data, this.text]) Object.assign(data, consumedAt(this.formReadAt));
  }
}

export function flaskConfig(run: Run): Instance {
  const sources: Value[] = [];
  const defined = new Map<string, Value>();
  const nowhere = { path: run.entry, start: 0, end: 0 };
  const definitionOf = (name: string): Value | undefined => {
    const source = sources
      .map((one) => run.force(one))
      .findLast((one) => one.kind === 'class' && defines(run, one, name));
    return source
      ? getOrCreate(defined, name, () => run.member(source, name, nowhere))
      : defined.get(name);
  };
  const config: Instance = configuration(run, (name) =>
    config.fields.has(name)
      ? run.force(run.member(config, name, nowhere))
      : definedSetting(run, name, definitionOf(name)),
  );
  const update = native((call) => {
    for (const [name, value] of Object.entries(call.named ?? {}))
      assignMember(run, config, constant(name), value, call.at);
    return NONE;
  });
  const fromObject = native((call) => constant(sources.push(argument(call, 0))));
  const setdefault = native(({ args: [name, value = NONE] }) =>
    getOrCreate(defined, stringOf(name) ?? '', () => value),
  );
  for (const [name, value] of Object.entries({
    setdefault,
    update,
    from_mapping: update,
    from_object: fromObject,
  }))
    config.fields.set(name, { value });
  return config;
}

export const extensions = (): Instance => object({}, { rest: UNSET });

function currentApp(run: Run): Value {
  const get = (name: string, at: Span): Value => {
    if (/^(?:debug|testing|env)$/.test(name)) return setting(run, name);
    const holder = run.slot(routers).find(({ value }) => value.fields.has(name));
    return holder ? run.member(holder.value, name, at) : external(undefined, name);
  };
  return object(
    {
      config: run.slot(flaskConfig),
      extensions: run.slot(extensions),
      logger: external('logging'),
    },
    { get },
  );
}

export const FLASK_VALUES: Record<string, (run: Run) => Value> = {
  ...named('flask:request quart:request', (run: Run) => run.slot(requestProxy)),
  ...named('flask:g quart:g', (run: Run) => run.slot(scratchpad)),
  ...named('flask:current_app quart:current_app', currentApp),
};
