import { runPrePush } from '../../gate/pre-push.js';
import { requireRepository } from '../../repo/repository.js';
import type { Command } from '../command.js';
import { FINDING_OPTIONS, runOptionsOf } from '../gate-options.js';
import { printResult } from '../print-result.js';
import { withProgress } from '../progress.js';
import { readPush } from '../push-input.js';

export const command: Command = {
  operands: '[remote] [url]',
  maxOperands: 2,
  details: 'It reads the pushed refs from stdin, as git gives them. On a terminal it judges HEAD.',
  options: FINDING_OPTIONS,
  async run(args) {
    const repository = await requireRepository(process.cwd(), { bare: true });
    const push = await readPush(args.positionals[0]);
    const result = await withProgress('Checking the pushed commits', (progress) =>
      runPrePush(repository, push, { ...runOptionsOf(args), progress }),
    );
    const exitCode = await printResult(result, args);
    const tips = result.tips.filter(
      ({ snapshot, config }) => snapshot.has('package.json') && config.pre_push.readiness !== 'off',
    );
    if (tips.length === 0) return exitCode;
    const { pushReadinessStep } = await import('../push-readiness.js');
    const readinessCode = await pushReadinessStep(repository, tips, args);
    return exitCode || readinessCode;
  },
};
