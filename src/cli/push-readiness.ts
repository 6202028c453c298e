import type { PushedTip } from '../gate/pre-push.js';
import { EXIT, type ExitCode } from '../model/errors.js';
import { judgeReadiness } from '../readiness/push-gate.js';
import type { Repository } from '../repo/repository.js';
import { createColors } from '../report/colors.js';
import { pushReadinessText } from '../report/readiness-text.js';
import { formatOf, type Arguments } from './command.js';
import { print, printNotice, stdoutColors } from './output.js';
import { withProgress } from './progress.js';

/** With any format but text it speaks on stderr, so that stdout stays one document. */
export async function pushReadinessStep(
  repository: Repository,
  tips: PushedTip[],
  args: Arguments,
): Promise<ExitCode> {
  const readiness = await withProgress('Checking readiness', (progress) =>
    judgeReadiness(repository, tips, { configPath: args.text('config'), progress }),
  );
  const isText = (formatOf(args) ?? 'text') === 'text';
  const text = pushReadinessText(readiness, isText ? stdoutColors() : createColors(false));
  if (text !== '') (isText ? print : printNotice)(text);
  return readiness.checks.some(({ status }) => status === 'fail') ? EXIT.findings : EXIT.clean;
}
