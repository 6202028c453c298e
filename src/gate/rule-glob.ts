import type { CheckName } from '../model/finding.js';

/** In a rule glob, `*` stands for any run of characters, a slash included. */
export function matchesRule(glob: string, ruleId: string): boolean {
  const [first = '', ...rest] = glob.split('*');
  const last = rest.pop();
  if (last === undefined) return glob === ruleId;
  if (!ruleId.startsWith(first)) return false;
  let position = first.length;
  for (const part of rest) {
    const found = ruleId.indexOf(part, position);
    if (found === -1) return false;
    position = found + part.length;
  }
  return ruleId.length - last.length >= position && ruleId.endsWith(last);
}

/** A webhook rule is named after its provider. */
export function checkOfRule(ruleId: string): CheckName {
  const [group] = ruleId.split('/');
  return group === 'tiers' || group === 'secrets' ? group : 'webhooks';
}
