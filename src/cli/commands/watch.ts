import { Option, type Usage } from 'clipanion';
import { writeError } from '../../util/terminal.js';
import { BuildingCommand } from '../base-command.js';
import { reportError } from '../report.js';

export class WatchCommand extends BuildingCommand {
  static override paths: string[][] = [['watch']];
  static override operands = 'SCRIPT [ARGS]';
  static override passesArguments = true;
  static override usage: Usage = {
    description: 'Run a script, and again whenever it or one of its inputs changes',
    details: 'The previous run is stopped first. A failed build is shown, and watching goes on. Ctrl-C ends it.',
    examples: [['Restart a server on every save', '$0 watch server.go --port 8080']],
  };

  script: string = Option.String();

  async execute(): Promise<number> {
    const { invocation, scriptIndex } = this.context;
    const { watchScript } = await import('../../actions/watch/loop.js');
    return watchScript(invocation, scriptIndex, this.options, {
      say: (message) => writeError(`polyrun: ${message}\n`),
      failed: reportError,
    });
  }
}
