import { Option, type Usage } from 'clipanion';
import { explain } from '../../actions/explain.js';
import { writeOut } from '../../util/terminal.js';
import { BuildingCommand } from '../base-command.js';
import { describeExplanation } from '../reports/explanation.js';

export class ExplainCommand extends BuildingCommand {
  static override paths: string[][] = [['explain']];
  static override operands = 'SCRIPT';
  static override usage: Usage = {
    description: 'Show how a script is built, and whether and why the next run builds it',
    examples: [['Find out what caused a rebuild', '$0 explain tool.c']],
  };

  json: boolean = Option.Boolean('--json', false, { description: 'Print one JSON value' });
  script: string = Option.String();

  async execute(): Promise<void> {
    const explanation = await explain(this.script, this.options);
    writeOut(this.json ? `${JSON.stringify(explanation, null, 2)}\n` : describeExplanation(explanation));
  }
}
