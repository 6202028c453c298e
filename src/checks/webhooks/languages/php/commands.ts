// Running other programs.
import { noteWork } from '../../engine/observe.js';
import type { Primitive } from '../../engine/run.js';
import { namedIn } from '../../engine/tables.js';
import { external, stringOf } from '../../engine/values.js';

const ASKING_COMMAND =
  /^(?:whoami|hostname|pwd|date|id|uname|which|git (?:rev-parse|status|log))\b[^;&|]*$/;

/** A command is work, whatever it is given, unless it only asks where it is. */
const runCommand: Primitive = (call, run) => {
  if (!ASKING_COMMAND.test(stringOf(call.args[0]) ?? '')) noteWork(run, call.at);
  return external(undefined, 'output');
};

const PROCESS_METHODS = 'run mustRun start fromShellCommandline.run fromShellCommandline.mustRun';
const FACADE_METHODS = 'Artisan.call Artisan.queue Process.run Process.start Process.path.run';

export const COMMANDS: Record<string, Primitive> = {
  ...namedIn('', 'exec shell_exec system passthru proc_open popen', runCommand),
  ...namedIn(
    'Symfony',
    PROCESS_METHODS.replace(/\S+/g, 'Component.Process.Process.$&'),
    runCommand,
  ),
  ...namedIn('Illuminate', FACADE_METHODS.replace(/\S+/g, 'Support.Facades.$&'), runCommand),
};
