import type { Severity } from '../../model/severity.js';
import {
  CONSTANT_TIME,
  READ_SECRET,
  checkAdvice,
  mountingOf,
  rawBodyAdvice,
  refusalOf,
  schemeOf,
  type Setting,
} from './remedies.js';
import type { FaultKind } from './verdict/fault.js';

interface Rule {
  severity: Severity;
  summary: string;
  reason: string;
  remedy(setting: Setting): string;
}

export const RULES: Record<FaultKind, Rule> = {
  'missing-signature-verification': {
    severity: 'critical',
    summary: 'A webhook handler checks no signature',
    reason:
      'Anyone who learns the URL can send an event that the handler acts on. Reading the signature header, or testing that it is there, checks nothing.',
    remedy: checkAdvice,
  },
  'unreachable-verification': {
    severity: 'critical',
    summary: 'A signature check is written but never runs',
    reason:
      'A check that is not called, not mounted or placed after a return looks like protection in a review, and gives none.',
    remedy: (setting) => `Call the check, or ${mountingOf(setting)}, before any work.`,
  },
  'verification-result-ignored': {
    severity: 'critical',
    summary: 'A failed signature check does not stop the work',
    reason:
      'A false result that is dropped or only logged, a promise that is not awaited, and a refusal that does not end the request all let a forged event through.',
    remedy: (setting) =>
      `${setting.language === 'php' ? '' : 'Await the check if it is asynchronous. '}If it answers with false, ${refusalOf(setting)}.`,
  },
  'verification-error-swallowed': {
    severity: 'critical',
    summary: 'The error of a bad signature is caught, and the work goes on',
    reason:
      'The check reports a forged request by throwing. A handler that catches this and carries on treats the forgery as genuine.',
    remedy: ({ language }) =>
      `Return a 400 from the \`${language === 'python' ? 'except' : 'catch'}\` block, and use only the event that the check gives.`,
  },
  'verification-after-side-effect': {
    severity: 'critical',
    summary: 'Work is done before the signature is checked',
    reason:
      'Refusing a forged request does not undo what was already stored or sent because of it.',
    remedy: () => 'Move the signature check above the first use of the event.',
  },
  'verification-bypass': {
    severity: 'critical',
    summary: 'The signature check can be skipped',
    reason:
      'A check that runs only when a header is sent, a secret is set or the environment is production is one omission away from no check. It is critical where the sender can skip it, high where a missing setting does, and medium where only a development setting does.',
    remedy: () =>
      'Run the check on every request, and refuse the request where the signature or the secret is missing.',
  },
  'raw-body-misuse': {
    severity: 'high',
    summary: 'The signature is checked against other bytes than were signed',
    reason:
      'A signature covers the exact bytes that were sent. Parsing and serialising again changes spacing, escapes and numbers, so real events are refused.',
    remedy: (setting) => `Check the signature against the raw body. ${rawBodyAdvice(setting)}`,
  },
  'express-middleware-ordering': {
    severity: 'high',
    summary: 'An Express body parser runs before the signature check',
    reason:
      'The first parser consumes the request, and a later `express.raw()` is silently skipped. The check then never sees the bytes that were signed.',
    remedy: () =>
      "Register this route, with `express.raw({ type: 'application/json' })`, before the parser. Or keep the bytes in the parser's `verify` option, and check those.",
  },
  'timing-unsafe-comparison': {
    severity: 'high',
    summary: 'A signature is not compared in constant time',
    reason:
      'An ordinary comparison stops at the first difference, so its duration tells a sender how much of a guess is right. For a shared token it is medium.',
    remedy: ({ language }) => `Compare with ${CONSTANT_TIME[language]}.`,
  },
  'wrong-hmac-algorithm': {
    severity: 'high',
    summary: "The signature is not computed in the provider's way",
    reason:
      'With another algorithm, encoding or signed text, no real event passes the check, and the usual next step is to turn the check off.',
    remedy: ({ provider }) =>
      `Compute ${schemeOf(provider) ?? "the signature as the provider's documentation says"}.`,
  },
  'missing-timestamp-check': {
    severity: 'high',
    summary: 'The age of a signed request is never tested',
    reason:
      'A captured request keeps its valid signature for ever, so it can be sent again. It is low where the provider states no tolerance.',
    remedy: () =>
      "Refuse a request whose signed time is more than a few minutes from now, or leave the SDK's tolerance on.",
  },
  'hardcoded-secret': {
    severity: 'critical',
    summary: 'A signing secret is written in the source',
    reason: 'Everyone who can read the repository or its history can sign events.',
    remedy: ({ provider, language }) =>
      `Replace the secret at ${provider.name}, and read the new one from ${READ_SECRET[language]}.`,
  },
  'secret-logged': {
    severity: 'high',
    summary: 'A signing secret or an expected signature is logged or sent',
    reason:
      'Whoever reads the secret can sign any event, and whoever reads an expected signature can send that request again with it.',
    remedy: () =>
      'Leave the value out of the log and the response. If this code has run, replace the secret.',
  },
  'manual-review': {
    severity: 'info',
    summary: 'Whether a handler is verified cannot be shown',
    reason:
      'The request goes to code that cannot be read, or the sender is not known. This finding never blocks.',
    remedy: () =>
      'Read the code where the analysis stopped. If a function there verifies the request, list it under `webhooks.verifiers`.',
  },
  'library-verified': {
    severity: 'info',
    summary: "A handler is verified by the provider's SDK",
    reason:
      "Every path to the work passes the SDK's check. This finding records that, and never blocks.",
    remedy: () => 'Nothing needs to change.',
  },
};
