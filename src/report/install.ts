import type { Adoption } from '../gate/adopt.js';
import type { ChangedFile, InstallPlan, Outcome } from '../install/install.js';
import type { Advice, ManualEdit } from '../install/manager.js';
import { count } from '../model/words.js';
import { secretsToRotate } from './baseline-text.js';
import type { Colors } from './colors.js';
import { printable } from './printable.js';

const REASONS: Record<InstallPlan['reason'], string> = {
  asked: 'as asked',
  running: 'whose hooks git runs here',
  configured: 'whose config is here',
  default: 'as no hook manager is set up here',
};

const SHARED_ENTRY = `  - repo: https://github.com/OWNER/gatepost # where your team gets gatepost
    rev: TAG
    hooks:
      - id: gatepost
      - id: gatepost-pre-push`;

function adviceText(advice: Advice, colors: Colors): string {
  const command = (text: string): string => `  ${colors.bold(printable(text))}`;
  switch (advice.kind) {
    case 'activate':
      return `${colors.yellow('Not every hook is active yet.')} At the top of the repository, run:\n${command(advice.command)}`;
    case 'refresh':
      return `To take gatepost out of the generated hooks too, run:\n${command(advice.command)}`;
    case 'overwritten':
      return `${advice.by} will replace these hooks at its next install. \`gatepost init --manager ${advice.by}\` lasts.`;
    case 'displaced':
      return `Once lefthook has installed its hooks, ${printable(advice.path)} will no longer run: move its commands into lefthook's config.`;
    case 'shared-folder':
      return `core.hooksPath is ${printable(advice.path)}: every repository that uses this folder now runs gatepost.`;
    case 'hook-setting':
      return advice.setting === 'parallel'
        ? `${advice.hook} sets \`parallel\`, so gatepost may not see what another job stages.`
        : `${advice.hook} sets \`${advice.setting}\`, which applies to gatepost too.`;
    case 'share-entry':
      return `These hooks guard this clone. To guard everyone's, add this to the repos of .pre-commit-config.yaml:\n${SHARED_ENTRY}`;
    case 'entry-in-use':
      return '.pre-commit-config.yaml already runs gatepost on commits, so only pushes need a hook.';
  }
}

function fileLines(files: ChangedFile[], colors: Colors): string[] {
  return files.map(({ action, path, from }) => {
    const names = from === undefined ? path : `${from} to ${path}`;
    return `  ${colors.dim(action)} ${printable(names)}`;
  });
}

function paragraphs(headline: string, outcome: Outcome, colors: Colors): string[] {
  const { files, advice } = outcome;
  const toCommit = files.some(({ isShared }) => isShared);
  return [
    [headline, ...fileLines(files, colors)].join('\n'),
    ...(toCommit ? ['Commit the changes in the work tree, so that your team gets them.'] : []),
    ...advice.map((item) => adviceText(item, colors)),
  ];
}

function adoptionParagraphs({ accepted, baselinePath, hasTieredFiles }: Adoption): string[] {
  const baseline = `Accepted ${count(accepted.length, 'finding')} from HEAD into ${printable(baselinePath)}, so that only new ones block. Commit that file.`;
  const noTiers =
    'No file is in a tier, so imports are not checked. `gatepost recon --infer-layers` proposes tiers.';
  return [
    ...(accepted.length > 0 ? [[baseline, ...secretsToRotate(accepted)].join('\n')] : []),
    ...(hasTieredFiles ? [] : [noTiers]),
  ];
}

export function installReport(
  plan: InstallPlan,
  outcome: Outcome,
  adoption: Adoption,
  colors: Colors,
): string {
  const means = plan.manager === 'git' ? 'plain git hooks' : plan.manager;
  const state = outcome.files.length > 0 ? 'Set up gatepost' : 'gatepost is already set up';
  const headline = `${colors.green('✓')} ${state} with ${means}, ${REASONS[plan.reason]}.`;
  return [...paragraphs(headline, outcome, colors), ...adoptionParagraphs(adoption)].join('\n\n');
}

export function uninstallReport(outcome: Outcome, colors: Colors): string {
  if (outcome.files.length === 0) return 'gatepost has no hooks here, so nothing was changed.';
  const headline = `${colors.green('✓')} Removed gatepost's hooks. Any config and baseline stay.`;
  return paragraphs(headline, outcome, colors).join('\n\n');
}

export function manualEditsReport(edits: ManualEdit[], command: 'init' | 'uninstall'): string {
  const request = command === 'init' ? 'Add this to it:' : 'Take this out of it:';
  return [
    ...edits.flatMap(({ path, reason, lines }) => [
      `gatepost cannot edit ${printable(path)} safely, because ${reason}. ${request}`,
      lines.split('\n').map(printable).join('\n'),
    ]),
    `Nothing was changed. When you have made the edit, run \`gatepost ${command}\` again.`,
  ].join('\n\n');
}
