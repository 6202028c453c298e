import type { Config } from '../../../config/schema.js';
import { scanOf, type ReleaseCheck, type ReleaseGroup } from '../../release-context.js';
import {
  fail,
  info,
  pass,
  skip,
  warn,
  worstFirst,
  type Evidence,
  type Outcome,
} from '../../result.js';
import { BOUND_KEYS, boundsOf, isConfigured } from './bounds.js';
import { IN_PRODUCTION, NOT_IN_PRODUCTION, UNKNOWN } from './static-value.js';

const HIGH_SPEND = 5000;
const NO_CONFIG = skip('There is no agent config.');

type AgentSettings = Config['release']['agent'];

interface Bound extends Omit<ReleaseCheck, 'test'> {
  keys: string[];
  /** The setting that can turn the check off. */
  enabledBy?: 'enforce_sandbox' | 'require_approval' | 'enable_audit_log';
  judge(value: unknown, settings: AgentSettings): 'pass' | 'warn' | 'fail';
}

function shown(value: unknown): string {
  if (value === IN_PRODUCTION) return 'true in production';
  if (value === NOT_IN_PRODUCTION) return 'false in production';
  return typeof value === 'number' || value === undefined ? String(value) : JSON.stringify(value);
}

function boundCheck({ keys, enabledBy, judge, ...check }: Bound): ReleaseCheck {
  return {
    ...check,
    async test(_root, release) {
      const { agent } = release.config.release;
      if (enabledBy && !agent[enabledBy]) return skip('Turned off in the config.');
      const bounds = await boundsOf(release);
      if (!bounds) return NO_CONFIG;
      if (bounds.fault) return skip('The agent config does not parse.');
      const { file, isPartial } = bounds;
      const outcomes = bounds.settings
        .filter(({ key }) => keys.includes(key))
        .map(({ key, value, line }): Outcome => {
          const evidence = [{ file, line, field: key }];
          if (value === UNKNOWN)
            return info(`${key} cannot be known without running the code.`, evidence);
          const status = judge(value, agent);
          return {
            status,
            message: `${key} is ${shown(value)}.`,
            evidence: status === 'pass' ? [] : evidence,
          };
        });
      // Either key will do, so the best one counts.
      const best = outcomes.sort(worstFirst).at(-1);
      if (best) return best;
      const message = `${file} sets neither ${keys.join(' nor ')}`;
      return isPartial
        ? info(`${message} itself.`, [{ file }])
        : fail(`${message}.`, [{ file, field: keys[0] }]);
    },
  };
}

const config: ReleaseCheck = {
  id: 'agent/config',
  examines:
    'The config parses. It exists if an x402 package is a dependency, or if `agent.config` names it.',
  unmet: 'it does not parse: fail; absent: warn; not expected: skip',
  remedy: 'Write the bounds in agent-config.json, or name their file in release.agent.config.',
  async test(_root, release) {
    const bounds = await boundsOf(release);
    if (bounds?.fault)
      return fail(`${bounds.file} does not parse.`, [bounds.fault], 'Correct that line.');
    if (bounds) return pass(`The bounds are in ${bounds.file}.`);
    const file = release.config.release.agent.config;
    if (isConfigured(release))
      return warn('The agent config is missing.', [{ file, detail: 'missing' }]);
    const evidence = release.packages.flatMap((pkg) => {
      const payer = pkg.uses(/(?:^|[@/-])x402(?:$|[/-])/);
      return payer ? pkg.at(payer.field, payer.name) : [];
    });
    return evidence.length > 0
      ? warn('An x402 package can pay, but no config bounds it.', evidence)
      : NO_CONFIG;
  },
};

const sandbox = boundCheck({
  id: 'agent/sandbox',
  examines: '`environment` or `mode` is `sandbox` or `testnet`.',
  unmet: 'fail',
  remedy: 'Default to "sandbox" or "testnet", and make real payments a choice.',
  keys: BOUND_KEYS.sandbox,
  enabledBy: 'enforce_sandbox',
  judge: (value) => (value === 'sandbox' || value === 'testnet' ? 'pass' : 'fail'),
});

const spendCap = boundCheck({
  id: 'agent/spend-cap',
  examines:
    '`maxSpend` or `maxSpendPerRequest` is a finite number above 0, and within `max_spend_limit`.',
  unmet: `fail; no limit is set and it is above ${HIGH_SPEND}: warn`,
  remedy: `Set a number above 0, and at most release.agent.max_spend_limit (${HIGH_SPEND} if that is unset).`,
  keys: BOUND_KEYS.spendCap,
  judge(value, { max_spend_limit: limit }) {
    if (typeof value !== 'number' || !Number.isFinite(value) || value <= 0) return 'fail';
    if (limit) return value > limit ? 'fail' : 'pass';
    return value > HIGH_SPEND ? 'warn' : 'pass';
  },
});

const approval = boundCheck({
  id: 'agent/approval',
  examines:
    '`requireApproval` or `requireHumanApproval` is `true`, or tests that NODE_ENV is production.',
  unmet: 'fail',
  remedy: 'Set requireApproval to true, without quotes.',
  keys: BOUND_KEYS.approval,
  enabledBy: 'require_approval',
  judge: (value) => (value === true || value === IN_PRODUCTION ? 'pass' : 'fail'),
});

const auditLog = boundCheck({
  id: 'agent/audit-log',
  examines: '`enableReceipts` or `enableAuditLog` is `true`.',
  unmet: 'fail',
  remedy: 'Set enableAuditLog to true, without quotes.',
  keys: BOUND_KEYS.auditLog,
  enabledBy: 'enable_audit_log',
  judge: (value) => (value === true ? 'pass' : 'fail'),
});

const webhook: ReleaseCheck = {
  id: 'agent/webhook',
  examines: 'No webhook handler is unverified.',
  unmet: 'fail; one needs a review by hand: info; no handler: skip',
  remedy: 'Verify the signature before acting on a request. `gatepost scan` says how.',
  async test(_root, release) {
    if (!(await boundsOf(release))) return NO_CONFIG;
    const { handlers } = await scanOf(release);
    if (handlers.length === 0) return skip('There is no webhook handler.');
    const inState = (state: string): Evidence[] =>
      handlers
        .filter((handler) => handler.state === state)
        .map(({ path, location, provider }) => ({
          file: path,
          line: location.line,
          detail: provider,
        }));
    const [unverified, doubtful] = [inState('not-verified'), inState('manual-review')];
    if (unverified.length > 0) return fail('A webhook handler is not verified.', unverified);
    return doubtful.length > 0
      ? info('A webhook handler needs a review by hand.', doubtful)
      : pass('Each webhook handler is verified.');
  },
};

export const agentGroup: ReleaseGroup = {
  title: 'Payment agents',
  about:
    "These read `agent.config`: by default agent-config.json, if it has one of the keys below. A JS or TS file is read and not run. In it, `process.env.X || 'sandbox'` (or `??`) means its default, and a value that cannot be known gives info. With no config the group skips, but for its first check.",
  scope: 'root',
  checks: [config, sandbox, spendCap, approval, auditLog, webhook],
};
