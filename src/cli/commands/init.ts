import { adoptHead } from '../../gate/adopt.js';
import { carryOut, planInstall } from '../../install/install.js';
import { MANAGER_NAMES, type ManagerName } from '../../install/manager.js';
import { locateSite } from '../../install/site.js';
import { EXIT } from '../../model/errors.js';
import { requireRepository } from '../../repo/repository.js';
import { installReport, manualEditsReport } from '../../report/install.js';
import type { Command } from '../command.js';
import { print, stdoutColors } from '../output.js';
import { withProgress } from '../progress.js';

export const command: Command = {
  operands: '',
  maxOperands: 0,
  details:
    'It joins the hook manager that is in use, and your own hooks still run, before gatepost.\n' +
    'Findings that are already committed go into a baseline, unless there is one.',
  options: {
    manager: { value: 'NAME', choices: MANAGER_NAMES, help: 'Join this manager' },
  },

  async run(args) {
    const repository = await requireRepository(process.cwd());
    const site = await locateSite(repository, process.cwd());
    const plan = planInstall(site, args.text('manager') as ManagerName | undefined);
    if (plan.manualEdits.length > 0) {
      print(manualEditsReport(plan.manualEdits, 'init'));
      return EXIT.usage;
    }
    // Before the hooks, so that a broken config installs none that would refuse every commit.
    const adoption = await withProgress('Looking for old findings', (progress) =>
      adoptHead(repository, progress),
    );
    print(installReport(plan, carryOut(site, plan), adoption, stdoutColors()));
    return EXIT.clean;
  },
};
