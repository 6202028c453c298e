import * as v from 'valibot';

type Described<S extends v.GenericSchema> = v.GenericSchema<v.InferInput<S>, v.InferOutput<S>>;
type WithDefault<Output> = v.OptionalSchema<v.GenericSchema<unknown, Output>, NonNullable<unknown>>;
type SectionOf<E extends v.ObjectEntries> = v.InferOutput<v.StrictObjectSchema<E, undefined>>;

function isPattern(source: string): boolean {
  try {
    return new RegExp(source) instanceof RegExp;
  } catch {
    return false;
  }
}

export const nonEmptyText = v.pipe(v.string(), v.nonEmpty());
export const textList = v.array(nonEmptyText);
export const pattern = v.pipe(nonEmptyText, v.check(isPattern, 'a valid regular expression'));

/** The description reaches the JSON schema and the docs. */
export function described<S extends v.GenericSchema>(schema: S, text: string): Described<S> {
  return v.pipe(schema, v.description(text));
}

export function setting<S extends v.GenericSchema>(
  schema: S,
  fallback: NonNullable<v.InferInput<S>>,
  text: string,
): WithDefault<v.InferOutput<S>> {
  return v.optional(described(schema, text), fallback);
}

/** A group of settings that may be left out as a whole. */
export function section<Entries extends v.ObjectEntries>(
  entries: Entries,
): WithDefault<SectionOf<Entries>> {
  const schema: v.GenericSchema<unknown, SectionOf<Entries>> = v.strictObject(entries);
  return v.optional(schema, {});
}
