import type { RuleDoc } from '../../model/rule-doc.js';
import { GENERIC, PROVIDERS } from './catalog/index.js';
import type { Provider } from './catalog/provider.js';
import { examplesOf } from './rule-examples.js';
import { RULES } from './rules.js';
import { FAULT_KINDS, type FaultKind } from './verdict/fault.js';

function canOccur(kind: FaultKind, provider: Provider): boolean {
  switch (kind) {
    case 'missing-signature-verification':
    case 'unreachable-verification':
      return provider !== GENERIC;
    case 'raw-body-misuse':
    case 'express-middleware-ordering':
      return provider.parsedBody !== 'correct';
    case 'wrong-hmac-algorithm':
      return provider.schemes !== undefined;
    case 'missing-timestamp-check':
      return provider.ageTest !== undefined;
    case 'hardcoded-secret':
    case 'secret-logged':
      return provider.proof !== 'public-key';
    default:
      return true;
  }
}

function docOf(kind: FaultKind, provider: Provider): RuleDoc {
  const { severity, summary, reason, remedy } = RULES[kind];
  const examples = examplesOf(kind, provider);
  const note = examples.provider === provider ? '' : `// Shown for ${examples.provider.name}.\n`;
  return {
    id: `${provider.id}/${kind}`,
    severity,
    summary: `${summary}.`,
    reason,
    bad: note + examples.bad.trimEnd(),
    good: note + examples.good.trimEnd(),
    remedy: remedy({ provider, language: 'javascript', framework: 'express' }),
    docs: provider.docs,
  };
}

export function ruleDocs(): RuleDoc[] {
  return [...PROVIDERS, GENERIC].flatMap((provider) =>
    FAULT_KINDS.filter((kind) => canOccur(kind, provider)).map((kind) => docOf(kind, provider)),
  );
}
