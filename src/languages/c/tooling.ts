// clangd, the compiler's own warnings, and clang-format.
import path from 'node:path';
import type { Finding } from '../../model/finding.js';
import { Place } from '../../model/plan.js';
import { realNameOf } from '../../model/script.js';
import { splitWords } from '../../model/words.js';
import type { Recipe } from '../recipe.js';
import { filesIn, nameWith } from '../shadow.js';
import { compilerFindings, formatWith, requireExplained, requireSyntax } from '../tool-output.js';
import type { HelperTool, Tooling, Workspace, WorkspaceInput } from '../tooling.js';
import { withoutLinkerFlags } from './arguments.js';
import type { CompileStep } from './compilation.js';
import { expandResponseFiles } from './response-files.js';

export const CLANG_FORMAT: HelperTool = {
  commands: [['clang-format']],
  install: "clang-format: 'apt install clang-format'",
};
const SYNTAX_ERROR =
  /^(expected .*(before|after|at end of|to match)|expected '|expected (expression|identifier)|unterminated|missing terminating|stray|extraneous closing)/;
const PROMOTED = /\[-Werror[=,].*\]$/;
/** The flags that decide what the code means or what is said of it, with the value as the next word or without one. */
const MEANING_WITH_VALUE =
  /^(-[DUIF]|-i(nclude|macros|quote|system|dirafter|sysroot|framework)|--sysroot|-target|-arch)$/;
const MEANING =
  /^(-[DUIFO]|-i(nclude|macros|quote|system|dirafter|sysroot|framework)|--?(sysroot|target|std|stdlib|gcc-toolchain)=|-nostd|-pedantic|-m(?!llvm|odule)|(-f[^/]*|-W[^,]*|-Wp,-[DU][^,]*|-w|-ansi|-pthread|-undef|-trigraphs)$)/;

/** clangd obeys flags such as -MJ, with which opening a script would write over any file. */
function flagsForServer(flags: string[]): string[] {
  const kept: string[] = [];
  const rest = [...flags];
  for (let flag = rest.shift(); flag !== undefined; flag = rest.shift()) {
    if (MEANING_WITH_VALUE.test(flag)) kept.push(flag, rest.shift() ?? '');
    else if (/^-(Xclang|Xlinker|Xassembler|mllvm)$/.test(flag)) rest.shift();
    else if (MEANING.test(flag)) kept.push(flag);
  }
  return kept;
}

/** The script's flags for the compiler, for a working folder that has the manifest's files. */
function flagsOf({ plan, base, folder, deps }: WorkspaceInput): string[] {
  const step = plan.build.steps.findLast((each) => each.kind === 'language' && each.name === 'cc');
  const whole = step?.kind === 'language' ? (step.data as CompileStep).whole : undefined;
  const stage = Place.stage('deps');
  const words = (
    whole ? [...whole.compiler.slice(1).filter((word) => word.startsWith('-')), ...whole.options] : ['-iquote', base]
  )
    .filter((word) => deps !== undefined || !word.includes(stage))
    .map((word) => word.replaceAll(Place.base, () => base).replaceAll(stage, () => deps ?? ''));
  const own = path.join(folder, 'files');
  return ['-iquote', own, ...withoutLinkerFlags(expandResponseFiles(words, own).words)];
}

export function toolingFor({
  name,
  extensions,
  commands,
  install,
}: Pick<Recipe, 'name' | 'extensions' | 'commands' | 'install'>): Tooling {
  const language = ['-x', name === 'c' ? 'c' : 'c++'];

  function workspace(input: WorkspaceInput): Workspace {
    const { script, base, folder } = input;
    // clangd reads the `.clangd` and `.clang-tidy` of the folder that the file is in.
    const document = script.section ? path.join(base, realNameOf(script)) : script.path;
    const root = path.join(folder, 'files');
    const command = {
      workingDirectory: root,
      compilationCommand: [commands[0], ...flagsForServer(flagsOf(input)), ...language, document],
    };
    return {
      root,
      document,
      languageId: name,
      files: filesIn('files', input.files),
      serverArgs: ['--background-index=false', '--log=error'],
      initializationOptions: { compilationDatabaseChanges: { [document]: command } },
    };
  }

  async function check({ root }: Workspace, input: WorkspaceInput): Promise<Finding[]> {
    const { tools, env, copy } = input;
    const variable = name === 'c' ? 'CC' : 'CXX';
    const [chosen, ...rest] = splitWords(env[variable] ?? '', `the variable ${variable}`);
    const programs: HelperTool['commands'] = chosen
      ? [[chosen, ...rest.filter((word) => !word.startsWith('-'))]]
      : commands.map((each) => [each]);
    const compiler = await tools.find({ commands: programs, install });
    // Some warnings come only from the optimiser. The script's own flags are later, and so can turn any off.
    const run = async (warnings: string[]): Promise<Finding[]> => {
      // Flags such as -MD write files beside the output.
      const output = ['-fdiagnostics-color=never', '-S', '-o', path.join(input.folder, 'check.s')];
      const words = [...compiler, ...warnings, ...flagsOf(input), ...output, ...language, copy];
      const result = await tools.run(words, { cwd: root, env: { ...input.settings.env, LC_ALL: 'C' } });
      // Some errors of the preprocessor have no column.
      const text = result.stderr.replace(/^(\S.*?:\d+)(?<!:\d+:\d+)(?=: (fatal )?(error|warning): )/gm, '$1:1');
      return requireExplained(compilerFindings(text, root), result);
    };
    const findings = await run(['-Wall', '-Wextra']);
    if (!findings.some(({ message }) => PROMOTED.test(message))) return findings;
    // The script's -Werror is for the warnings of its own build, and not for those that polyrun adds.
    const own = new Set((await run([])).map((each) => JSON.stringify(each)));
    const isAdded = (each: Finding): boolean => PROMOTED.test(each.message) && !own.has(JSON.stringify(each));
    return findings.map((each) => (isAdded(each) ? { ...each, severity: 'warning' } : each));
  }

  return {
    workspace,
    check,
    installsNothing: true,
    server: { tool: { commands: [['clangd']], install: "clangd: 'apt install clangd', or https://clangd.llvm.org" } },
    async format(input) {
      const formatter = await input.tools.find(CLANG_FORMAT);
      await requireSyntax(input, SYNTAX_ERROR);
      return formatWith(
        [...formatter, `--assume-filename=${path.join(input.base, nameWith(input, extensions))}`],
        input,
      );
    },
  };
}
