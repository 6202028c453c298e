import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { isMap, parseDocument } from 'yaml';
import { parseConfigFile } from '../../config/config-file.js';
import type { Site } from '../../gate/workspace.js';
import { UsageError } from '../../model/errors.js';
import type { Layer } from '../../model/settings.js';
import { writeAtomically } from '../../repo/atomic-write.js';
import { appendJsonProperty, jsonNodeAt } from '../../rewrite/json-edits.js';
import { editText } from '../../rewrite/text-edits.js';
import { decodeText, encodeText, type DecodedText } from '../../syntax/decode.js';
import { asObject } from '../../syntax/packages/json.js';
import { layersYaml } from './layers-yaml.js';

const NEW_CONFIG = 'gatepost.config.yaml';
const EMPTY: DecodedText = { text: '', encoding: 'utf-8', hasBom: false };

const lineEndOf = (text: string): string => /\r\n?|\n/.exec(text)?.[0] ?? '\n';

function addToJson(text: string, keys: string[], layers: Layer[]): string {
  const tiers = jsonNodeAt(text, [...keys, 'tiers']);
  const holder = tiers ?? jsonNodeAt(text, keys);
  if (holder?.type !== 'object') return text;
  const edit = tiers
    ? appendJsonProperty(text, holder, 'layers', layers)
    : appendJsonProperty(text, holder, 'tiers', { layers });
  // One layer a line, where the file has one key a line.
  const indent = /[\r\n]+[ \t]*/.exec(edit.text)?.[0];
  const spread =
    indent && edit.text.replace(/\{"name":/g, `${indent}  $&`).replace(/\]\}?$/, `${indent}$&`);
  return editText(text, [{ ...edit, text: spread ?? edit.text }]);
}

/** Lines are inserted where they can be, since the library's printer would respace the whole file. */
function addToYaml(text: string, layers: Layer[]): string {
  const document = parseDocument(text);
  const { contents } = document;
  const tiers: unknown = document.get('tiers');
  const lineEnd = lineEndOf(text);
  const [heading = '', ...lines] = layersYaml(layers);
  if (isMap(tiers) && !tiers.flow && tiers.range) {
    const [start] = tiers.range;
    const indent = /[ \t]*$/.exec(text.slice(0, start))?.[0] ?? '';
    const block = lines.map((line) => `${line.slice(2)}${lineEnd}${indent}`).join('');
    return editText(text, [{ start, end: start, text: block }]);
  }
  if (!document.has('tiers') && !(isMap(contents) && contents.flow)) {
    const gap = text === '' || /[\r\n]$/.test(text) ? '' : lineEnd;
    return text + gap + [heading, ...lines, ''].join(lineEnd);
  }
  if (isMap(tiers)) tiers.set('layers', layers);
  else document.set('tiers', { layers });
  return document.toString({ lineWidth: 0 }).replaceAll('\n', lineEnd);
}

function addLayers(name: string, text: string, layers: Layer[]): string {
  if (name === 'package.json') return addToJson(text, ['gatepost'], layers);
  const isJson = name.endsWith('.json') || (name === '.gatepostrc' && /^\s*\{\s*["}]/.test(text));
  return isJson
    ? addToJson(text.trim() === '' ? '{}\n' : text, [], layers)
    : addToYaml(text, layers);
}

/** Adds the layers to the project's config, or to a new one, and returns that file's path. */
export async function writeLayers(
  { root, config, configFile }: Site,
  layers: Layer[],
): Promise<string> {
  const file = configFile?.path ?? path.join(root, NEW_CONFIG);
  const name = path.basename(file);
  if (isDeepStrictEqual(config.tiers.layers, layers)) return file;
  if (config.tiers.layers ?? config.tiers.preset) {
    const key = config.tiers.layers ? 'tiers.layers' : 'tiers.preset';
    throw new UsageError(`${name} already sets ${key}: remove that first, or leave out --write.`);
  }
  const byHand = new UsageError(
    `The layers cannot be added to ${name} safely: leave out --write, and copy them in.`,
  );
  const decoded = configFile ? decodeText(fs.readFileSync(file)) : EMPTY;
  if (!decoded || /\.[cm]?[jt]s$/.test(name)) throw byHand;

  const bytes = encodeText({ ...decoded, text: addLayers(name, decoded.text, layers) });
  const old = asObject(configFile?.data);
  const written = await parseConfigFile(file, bytes).catch(() => undefined);
  if (!isDeepStrictEqual(written?.data, { ...old, tiers: { ...asObject(old.tiers), layers } }))
    throw byHand;
  writeAtomically(configFile ? fs.realpathSync(file) : file, bytes);
  return file;
}
