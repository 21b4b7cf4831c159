import path from 'node:path';
import { Option, type Usage } from 'clipanion';
import { requireUserTemplate, snippetScript, type UserTemplate } from '../../actions/eval.js';
import { launchFound } from '../../actions/run.js';
import { cargoEvalTemplates, cargoScriptTemplates, templateFolder } from '../../actions/templates/folders.js';
import { openStore } from '../../cache/open.js';
import type { Recipe, Snippet } from '../../languages/recipe.js';
import { usageError } from '../../model/errors.js';
import { requireRecipe } from '../../script/plan.js';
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
    if (this.lang === undefined)
      throw usageError("'eval' needs a language", "for example: polyrun eval --lang rust '1 + 1'");
    if (this.count && !this.loop) throw usageError('--count needs --loop');
    const recipe = requireRecipe(this.lang);
    const snippet: Snippet = {
      kind: this.count ? 'loop-count' : this.loop ? 'loop' : 'expr',
      code: this.code,
      deps: this.deps,
    };
    const store = await openStore();
    const found = await snippetScript(store, recipe, snippet, this.userTemplate(recipe));
    const { invocation, scriptIndex: index } = this.context;
    return launchFound(invocation, store, found, { index }, { ...this.runOptions(), base: process.cwd() });
  }

  private userTemplate({ name, extensions }: Recipe): UserTemplate {
    const { template } = this;
    if (template === undefined) return { conditions: [] };
    if (/[./]/.test(template)) return requireUserTemplate(template, [path.resolve(template)]);
    const folders = [templateFolder(), ...(name === 'rust' ? [cargoScriptTemplates(), cargoEvalTemplates()] : [])];
    return requireUserTemplate(
      template,
      folders.map((folder) => path.join(folder, template + extensions[0])),
    );
  }
}
