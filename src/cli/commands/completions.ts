import { Option, type Usage } from 'clipanion';
import { packageNames } from '../../actions/dependencies/list.js';
import { usageError } from '../../model/errors.js';
import { suggest } from '../../util/suggest.js';
import { writeOut } from '../../util/terminal.js';
import { PolyrunCommand } from '../base-command.js';
import { bashCompletion } from '../completions/bash.js';
import { fishCompletion } from '../completions/fish.js';
import { completionModel, type Model } from '../completions/model.js';
import { zshCompletion } from '../completions/zsh.js';

const WRITERS: Record<string, (model: Model) => string> = {
  bash: bashCompletion,
  zsh: zshCompletion,
  fish: fishCompletion,
};

export class CompletionsCommand extends PolyrunCommand {
  static override paths: string[][] = [['completions']];
  static override operands = 'SHELL';
  static override choices = (): string[] => Object.keys(WRITERS);
  static override usage: Usage = {
    description: 'Print the completion script for bash, zsh or fish',
    examples: [
      ['In ~/.bashrc', 'eval "$($0 completions bash)"'],
      ['In ~/.zshrc, after compinit', 'eval "$($0 completions zsh)"'],
      ['For fish', '$0 completions fish > ~/.config/fish/completions/polyrun.fish'],
    ],
  };

  packagesOf: string | undefined = Option.String('--packages-of', {
    description: "Print this script's packages instead, as the completion script asks",
  });
  shell: string = Option.String();

  async execute(): Promise<void> {
    if (this.packagesOf !== undefined) {
      for (const name of await packageNames(this.packagesOf)) writeOut(`${name}\n`);
      return;
    }
    const write = Object.hasOwn(WRITERS, this.shell) ? WRITERS[this.shell] : undefined;
    if (!write) throw usageError(`unknown shell '${this.shell}'`, suggest(this.shell, Object.keys(WRITERS), 'shells'));
    writeOut(write(completionModel(this.context.grammar)));
  }
}
