import { isRecord } from './validate.js';

export interface Override {
  /** The variable or flag, for the error if its value is bad. */
  source: string;
  keys: string[];
  value: unknown;
}

function convert(text: string, like: unknown): unknown {
  if (Array.isArray(like)) return text.split(',').map((item) => item.trim());
  if (typeof like === 'number') return Number.isNaN(Number(text)) ? text : Number(text);
  if (typeof like !== 'boolean') return text;
  return { true: true, 1: true, false: false, 0: false }[text] ?? text;
}

/** `GATEPOST_FAIL_ON` sets `fail_on`, and `GATEPOST_TIERS_CYCLES` sets `tiers.cycles`. */
export function environmentOverrides(settings: unknown, keys: string[] = []): Override[] {
  if (isRecord(settings)) {
    return Object.entries(settings).flatMap(([key, value]) =>
      environmentOverrides(value, [...keys, key]),
    );
  }
  const source = ['GATEPOST', ...keys].join('_').toUpperCase();
  const text = process.env[source];
  return text ? [{ source, keys, value: convert(text, settings) }] : [];
}
