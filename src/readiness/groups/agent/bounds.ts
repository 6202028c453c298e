import { joinPaths } from '../../../model/paths.js';
import { keyOf } from '../../../syntax/javascript/nodes.js';
import { References } from '../../../syntax/javascript/references.js';
import { isScript } from '../../../syntax/languages.js';
import { asObject } from '../../../syntax/packages/json.js';
import { SourceFile } from '../../../syntax/source-file.js';
import { readDocument } from '../../checkout/checkout.js';
import { Document } from '../../checkout/document.js';
import { valueAt } from '../../checkout/values.js';
import type { Release } from '../../release-context.js';
import type { Evidence } from '../../result.js';
import { shared } from '../../shared-work.js';
import { StaticValues } from './static-value.js';

const DEFAULT_FILE = 'agent-config.json';

export const BOUND_KEYS = {
  sandbox: ['environment', 'mode'],
  spendCap: ['maxSpend', 'maxSpendPerRequest'],
  approval: ['requireApproval', 'requireHumanApproval'],
  auditLog: ['enableReceipts', 'enableAuditLog'],
};

const ALL_KEYS = Object.values(BOUND_KEYS).flat();

export interface Setting {
  key: string;
  value: unknown;
  line: number | undefined;
}

/** What a payment agent's config says. */
export interface Bounds {
  file: string;
  settings: Setting[];
  /** It takes in settings from somewhere that cannot be read, so an absent key may yet be set. */
  isPartial: boolean;
  fault?: Evidence;
}

function settingsInData(document: Document, field: string[] = []): Setting[] {
  const entries = Object.entries(asObject(valueAt(document.fields, ...field)));
  const own = entries
    .filter(([key]) => ALL_KEYS.includes(key))
    .map(([key, value]) => ({ key, value, line: document.lineOf([...field, key]) }));
  const inner = entries.flatMap(([key]) => settingsInData(document, [...field, key]));
  return [...own, ...inner.filter(({ key }) => !own.some((setting) => setting.key === key))];
}

async function boundsInCode(source: SourceFile): Promise<Bounds> {
  const file = source.path;
  const script = await source.script();
  if ('error' in script) {
    const line = Number(/line (\d+)/.exec(script.error)?.[1] ?? 1);
    return { file, settings: [], isPartial: false, fault: { file, line, detail: script.error } };
  }
  const references = new References(script.program);
  const values = new StaticValues(source.text, references);
  const members = [...references.nodes()].flatMap((node) =>
    node.type === 'ObjectExpression' ? node.properties : [],
  );
  const settings = members.flatMap((member): Setting[] => {
    const key = member.type === 'Property' ? keyOf(member.key, member.computed) : undefined;
    if (member.type !== 'Property' || key === undefined || !ALL_KEYS.includes(key)) return [];
    return [{ key, value: values.of(member.value), line: source.lines.locate(member.start).line }];
  });
  return { file, settings, isPartial: members.some(({ type }) => type === 'SpreadElement') };
}

export function isConfigured({ config }: Release): boolean {
  return config.release.agent.config !== DEFAULT_FILE;
}

/** Undefined where there is no config. A file of the default name may be about something else. */
export const boundsOf = shared(async (release: Release): Promise<Bounds | undefined> => {
  const file = joinPaths(release.config.release.agent.config);
  const bytes = release.disk.bytes(file);
  if (!bytes) return undefined;
  if (isScript(file)) return boundsInCode(new SourceFile(file, bytes));
  const document = await readDocument(release, file);
  const settings = settingsInData(document);
  const isAgents = isConfigured(release) || settings.length > 0 || document.fault;
  return isAgents ? { file, settings, isPartial: false, fault: document.fault } : undefined;
});
