// Telegram's libraries read the update from `php://input` themselves, and check nothing.
import { truthOf } from '../../engine/control.js';
import { argument } from '../../engine/data.js';
import { noteEscape, noteWork, signsOf } from '../../engine/observe.js';
import type { Primitive } from '../../engine/run.js';
import { named } from '../../engine/tables.js';
import { input } from '../../engine/values.js';

const readUpdate: Primitive = (_, run) => {
  signsOf(run)?.names.add('getWebhookUpdate');
  return input('parsed');
};

const runCommands: Primitive = (call, run, callee) => {
  noteWork(run, call.at);
  return readUpdate(call, run, callee);
};

/** Nutgram checks the token if its safe mode is on, which is set where it is not read. */
const runNutgram: Primitive = (call, run, callee) => {
  noteEscape(run, call.at, 'the request goes to Nutgram');
  return runCommands(call, run, callee);
};

export const TELEGRAM: Record<string, Primitive> = {
  ...named('*:getWebhookUpdate *:getWebhookUpdates', readUpdate),
  // Without its first argument, it polls.
  '*:commandsHandler': (call, run, callee) =>
    truthOf(run, argument(call, 0, 'webhook')) ? runCommands(call, run, callee) : undefined,
  ...named('Longman:TelegramBot.Telegram.handle TelegramBot:Api.Client.run', runCommands),
  'SergiX44:Nutgram.Nutgram.run': runNutgram,
};
