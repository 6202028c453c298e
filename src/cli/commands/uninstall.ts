import { carryOut, planUninstall } from '../../install/install.js';
import { MANAGER_NAMES, type ManagerName } from '../../install/manager.js';
import { locateSite } from '../../install/site.js';
import { EXIT } from '../../model/errors.js';
import { requireRepository } from '../../repo/repository.js';
import { manualEditsReport, uninstallReport } from '../../report/install.js';
import type { Command } from '../command.js';
import { print, stdoutColors } from '../output.js';

export const command: Command = {
  operands: '',
  maxOperands: 0,
  details: "Your own hooks and the manager's config are restored. The config and baseline stay.",
  options: {
    manager: { value: 'NAME', choices: MANAGER_NAMES, help: 'Leave only this manager' },
  },

  async run(args) {
    const site = await locateSite(await requireRepository(process.cwd()), process.cwd());
    const plan = planUninstall(site, args.text('manager') as ManagerName | undefined);
    if (plan.manualEdits.length > 0) {
      print(manualEditsReport(plan.manualEdits, 'uninstall'));
      return EXIT.usage;
    }
    print(uninstallReport(carryOut(site, plan), stdoutColors()));
    return EXIT.clean;
  },
};
