import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { COMMANDS } from '../../src/cli/command-list.js';
import { commandHelp } from '../../src/cli/help.js';
import { secretLine } from '../support/samples.js';
import { repository, Sandbox } from '../support/sandbox.js';

test('every command has a help that lists its options', async () => {
  for (const [name, { load }] of Object.entries(COMMANDS)) {
    const { command } = await load();
    for (const option of Object.keys(command.options))
      assert.match(commandHelp(name, command), `--${option}`);
  }
  const folder = new Sandbox();
  assert.match(folder.gatepost('scan', '--help').stdout, 'Usage: gatepost scan [dir]');
  assert.match(folder.gatepost('--version').stdout, /^\d+\.\d+\.\d+\n$/);
});

test('bad usage is one line and exit 3', () => {
  const mistakes = [
    ['scna', 'Did you mean scan?'],
    ['scan --fromat json', 'Did you mean --format?'],
    ['scan --format xml', 'use one of text, json, sarif, github'],
    ['scan --config', '--config needs a value'],
    ['scan --config absent.yaml', 'absent.yaml does not exist'],
    ['scan absent', 'absent does not exist'],
    ['scan . more', 'does not expect "more"'],
    ['scan --fix', 'use `gatepost fix`'],
    ['explain tiers/cylce', 'Did you mean tiers/cycle?'],
    ['check', 'not the work tree of a git repository'],
  ];
  for (const [line, message] of mistakes) {
    const { status, stdout, stderr } = new Sandbox().gatepost(...line.split(' '));
    assert.equal([status, stdout, stderr.split('\n').length], [3, '', 2], line);
    assert.match(stderr, message);
  }
});

test('without git, check is an engine error and scan still works', () => {
  const repo = repository({ 'a.js': secretLine() });
  repo.env.PATH = '';
  const { status, stderr } = repo.gatepost('check');
  assert.equal(
    [status, stderr],
    [2, 'gatepost: git was not found: install it, or add it to PATH.\n'],
  );
  assert.is(repo.gatepost('scan').status, 1);
});

test('explain gives the reason, both examples and the remedy', () => {
  assert.match(
    new Sandbox().gatepost('explain', 'tiers/upward-import').stdout,
    /\nBad\n[^]+\nGood\n[^]+\nfix › /,
  );
});

test.run();
