import { Option, type Usage } from 'clipanion';
import { diagnose } from '../../actions/doctor/machine.js';
import { Exit } from '../../model/errors.js';
import { ListingCommand } from '../base-command.js';
import { describeDiagnosis } from '../reports/diagnosis.js';

export class DoctorCommand extends ListingCommand {
  static override paths: string[][] = [['doctor']];
  static override operands = '[SCRIPT]';
  static override usage: Usage = {
    description: 'Check the launcher, the cache and the toolchains, or why a script does not start',
    details: 'Nothing is built. The exit status is 125 if a problem is found.',
    examples: [
      ['See which toolchains are installed', '$0 doctor'],
      ['Find out why ./tool.c does not start', '$0 doctor tool.c'],
    ],
  };

  script: string | undefined = Option.String({ required: false });

  async execute(): Promise<number> {
    const diagnosis = await diagnose(this.context.invocation, this.script);
    this.print(diagnosis, () => describeDiagnosis(diagnosis));
    return diagnosis.problems.length > 0 ? Exit.failed : 0;
  }
}
