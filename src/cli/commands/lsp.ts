import { Option, type Usage } from 'clipanion';
import { SERVED_LANGUAGES } from '../../actions/languages.js';
import { PolyrunCommand } from '../base-command.js';

export class LspCommand extends PolyrunCommand {
  static override paths: string[][] = [['lsp']];
  static override operands = 'LANG';
  static override choices = (): string[] => SERVED_LANGUAGES;
  static override usage: Usage = {
    description: "Be an editor's language server for the scripts of one language",
    details: `It speaks on the standard streams, in front of the language's own server.\nLANG is one of ${SERVED_LANGUAGES.join(', ')}.`,
    examples: [['The command to give to an editor', '$0 lsp python']],
  };

  stdio: boolean = Option.Boolean('--stdio', false, { description: 'Changes nothing; some editors pass it' });
  language: string = Option.String();

  async execute(): Promise<number> {
    const { serve } = await import('../../lsp/serve.js');
    return serve(this.language, this.context.invocation);
  }
}
