import { toJsonSchema, type JsonSchema } from '@valibot/to-json-schema';
import { configSchema } from '../../src/config/schema.js';
import { code, table } from './markdown.js';

/** A check that only code can make, such as whether a pattern compiles, is left out. */
export function configJsonSchema(): JsonSchema {
  const schema = toJsonSchema(configSchema, { errorMode: 'ignore', typeMode: 'input' });
  return { title: 'gatepost configuration', ...schema };
}

function rowsOf(schema: JsonSchema, keys: string[]): string[][] {
  const { properties, description = '', default: fallback, enum: choices } = schema;
  if (properties) {
    return Object.entries(properties).flatMap(([key, child]) =>
      rowsOf(child as JsonSchema, [...keys, key]),
    );
  }
  const values = choices
    ? ` One of ${choices.map((choice) => code(String(choice))).join(', ')}.`
    : '';
  return [
    [
      code(keys.join('.')),
      fallback === undefined ? '' : code(JSON.stringify(fallback)),
      description + values,
    ],
  ];
}

export function configTable(): string {
  return table(['Key', 'Default', 'Meaning'], rowsOf(configJsonSchema(), []));
}
