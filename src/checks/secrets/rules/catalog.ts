import { AI_RULES } from './ai.js';
import { CLOUD_RULES } from './cloud.js';
import { GENERAL_RULES } from './general.js';
import { HOSTING_RULES } from './hosting.js';
import { MESSAGING_RULES } from './messaging.js';
import { NAMED_RULES } from './named.js';
import { PAYMENT_RULES } from './payments.js';
import type { PrefixRule, Rule } from './rule.js';
import { SOURCE_HOST_RULES } from './source-hosts.js';
import { TOOL_RULES } from './tools.js';

/** Where several share a prefix, the first that fits names the finding. */
export const PREFIX_RULES: PrefixRule[] = [
  ...CLOUD_RULES,
  ...SOURCE_HOST_RULES,
  ...AI_RULES,
  ...PAYMENT_RULES,
  ...MESSAGING_RULES,
  ...HOSTING_RULES,
  ...TOOL_RULES,
];

export const RULES: Rule[] = [...PREFIX_RULES, ...NAMED_RULES, ...GENERAL_RULES];
