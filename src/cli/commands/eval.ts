import { Option, type Usage } from 'clipanion';
import { snippetScript, templateNamed } from '../../actions/eval.js';
import { runFound } from '../../actions/run.js';
import { usageError } from '../../model/errors.js';
import { BuildingCommand } from '../base-command.js';

export class EvalCommand extends BuildingCommand {
  static override paths: string[][] = [['eval']];
  static override operands = 'CODE [ARGS]';
  static override passesArguments = true;
  static override usage: Usage = {
    description: "Print an expression's value, or filter standard input by lines",
    details: 'For Rust, Python, Node and Go. Statements may come before the expression.',
    examples: [
      ['Evaluate', "$0 eval --lang rust '1u64 << 40'"],
      ['Number the lines', `$0 eval --lang python --loop --count 'lambda line, n: f"{n} {line}"'`],
    ],
  };

  loop: boolean = Option.Boolean('--loop', false, { description: 'CODE is a function, called for each line of input' });
  count: boolean = Option.Boolean('--count', false, {
    description: "With --loop: also pass the line's number, from 1",
  });
  template: string | undefined = Option.String('--template', {
    description: 'Put CODE in place of #{script} in this template: one of yours by name, or a path',
  });
  code: string = Option.String();

  async execute(): Promise<number> {
    const { options, code } = this;
    const { lang, deps = [] } = options;
    if (lang === undefined)
      throw usageError("'eval' needs a language", "for example: polyrun eval --lang rust '1 + 1'");
    if (this.count && !this.loop) throw usageError('--count needs --loop');
    const kind = this.count ? 'loop-count' : this.loop ? 'loop' : 'expr';
    const found = await snippetScript(lang, { kind, code, deps }, templateNamed(this.template, lang));
    const { invocation, scriptIndex: index } = this.context;
    return runFound(invocation, found, { index }, { ...options, base: process.cwd() });
  }
}
