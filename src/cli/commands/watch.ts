import { Option, type Usage } from 'clipanion';
import { namesTestMode } from '../../actions/watch/test-word.js';
import { splitCommandLine } from '../../model/command-line.js';
import { usageError } from '../../model/errors.js';
import { optionsOf } from '../../model/run-options.js';
import type { TestMode } from '../../model/settings.js';
import { writeError, writeOut } from '../../util/terminal.js';
import { RunningCommand } from '../base-command.js';
import type { CommandSpec } from '../grammar.js';
import { commandHelp } from '../help.js';
import { reportError } from '../report.js';

export class WatchCommand extends RunningCommand {
  static override paths: string[][] = [['watch']];
  static override operands = '[test|bench] SCRIPT [ARGS]';
  static override passesArguments = true;
  static override usage: Usage = {
    description: 'Run a script, and again whenever it or one of its inputs changes',
    details: 'The previous run is stopped first. A failed build is shown, and watching goes on. Ctrl-C ends it.',
    examples: [
      ['Restart a server on every save', '$0 watch server.go --port 8080'],
      ["Run a script's tests on every save", '$0 watch test tool.py'],
    ],
  };

  script: string = Option.String();

  async execute(): Promise<number> {
    const { invocation, scriptIndex, grammar, given } = this.context;
    const isTest = namesTestMode(this.script, invocation.words.slice(scriptIndex + 1));
    // Options may also follow the word `test`.
    const spec = grammar.find(({ path }) => path[0] === 'watch') as CommandSpec;
    const rest = isTest ? splitCommandLine(spec, invocation.words, scriptIndex + 1) : undefined;
    if (rest?.wantsHelp) {
      writeOut(commandHelp(spec));
      return 0;
    }
    if (rest?.operands.length === 0)
      throw usageError('SCRIPT is missing', `usage: polyrun watch ${this.script} SCRIPT [ARGS]`);
    const options = optionsOf([...given, ...(rest?.options ?? [])]);
    const goal = isTest ? (this.script as TestMode) : 'run';
    const { watchScript } = await import('../../actions/watch/loop.js');
    return watchScript(invocation, rest?.firstOperand ?? scriptIndex, options, goal, {
      say: (message) => writeError(`polyrun: ${message}\n`),
      failed: reportError,
    });
  }
}
