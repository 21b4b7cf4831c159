// What `explain` says, as data and as text.
import { dryRun } from '../build/dry-run.js';
import { entryFile } from '../cache/entry.js';
import type { Reason } from '../cache/freshness.js';
import { type Job, Place, type Step } from '../model/plan.js';
import type { LoadedScript } from '../script/load.js';
import { table } from '../util/format.js';
import { quoteAll } from '../util/shell.js';

export interface Explanation {
  script: string;
  format: string;
  recipe: string | null;
  /** The stages' and then the build's, in order. */
  commands: string[];
  run: string;
  key: string | null;
  build_dir: string | null;
  variables: Record<string, string | null>;
  tools: string[];
  inputs: string[];
  will_build: boolean;
  reasons: Reason[];
}

const SHOWN_INPUTS = 20;

export async function explain(loaded: LoadedScript): Promise<Explanation> {
  const { script, manifest, plan, options } = loaded;
  const { keyed, result, reasons } = await dryRun(loaded);
  if (options.force) reasons.unshift({ kind: 'forced', message: 'a build is forced' });
  const line = (words: string[], job: Job): string => quoteAll(words.map((word) => withPlacesNamed(word, job, loaded)));
  const describeStep = (step: Step, job: Job): string[] => {
    if (step.kind === 'mirror') return [];
    if (step.kind === 'language') return step.words ? [line(step.words, job)] : [];
    if (step.kind === 'container')
      return step.commands.map((command) => `in ${step.image ?? 'a container'}: ${command}`);
    if (step.kind === 'shell') return [step.command];
    const { onlyWith, onlyWithout } = step;
    const when = onlyWith ? `with ${onlyWith}: ` : onlyWithout ? `without ${onlyWithout}: ` : '';
    return [when + line(step.words, job)];
  };
  const plans = [...(loaded.sections ?? []).map((section) => section.plan), plan];
  const jobs = plans.flatMap(({ stages, build }) => [...stages.map((stage) => stage.job), build]);
  const seal = result?.seal;
  return {
    script: script.path,
    format: manifest.format,
    recipe: plan.language ?? null,
    commands: jobs.flatMap((job) => job.steps.flatMap((step) => describeStep(step, job))),
    run: line([plan.run.program, ...plan.run.words.slice(1)], plan.build),
    key: keyed.stage ? null : keyed.key,
    build_dir: result ? entryFile.work(result.entry) : null,
    variables: {
      ...Object.fromEntries(plan.build.buildEnv.map((name) => [name, process.env[name] ?? null])),
      ...seal?.variables,
    },
    tools: seal?.tools.map((tool) => tool.path) ?? plan.build.tools.map((tool) => tool.commands[0] as string),
    inputs: seal?.inputs.map((input) => input.path) ?? plan.build.inputs,
    will_build: reasons.length > 0,
    reasons,
  };
}

/** Folders that do not exist before a build are shown by name. */
function withPlacesNamed(word: string, job: Job, { script, plan }: LoadedScript): string {
  const known: Record<string, string | undefined> = {
    [Place.script]: script.path,
    [Place.invoked]: script.invoked,
    [Place.base]: plan.base,
    ...Object.fromEntries(job.tools.map((tool) => [Place.tool(tool.name), tool.commands[0]])),
  };
  return word.replace(/\0(?:stage:)?([^\0]+)\0/g, (place, name: string) => known[place] ?? `${name.toUpperCase()}_DIR`);
}

export function describeExplanation(explanation: Explanation): string {
  const { script, format, recipe, commands, run, key, build_dir, variables, tools, inputs, will_build, reasons } =
    explanation;
  const rows = (label: string, values: (string | null)[]): string[][] =>
    values.flatMap((value, index) => (value === null ? [] : [[index === 0 ? `${label}:` : '', value]]));
  const names = Object.keys(variables);
  const set = names.filter((name) => variables[name] !== null).map((name) => `${name}=${variables[name]}`);
  const unset = names.filter((name) => variables[name] === null);
  return table([
    ...rows('script', [script]),
    ...rows('format', [format === 'none' ? 'no manifest' : format]),
    ...rows('recipe', [recipe ?? 'none']),
    ...rows('build', commands),
    ...rows('run', [run]),
    ...rows('key', [key]),
    ...rows('folder', [build_dir]),
    ...rows('tools', tools),
    ...rows('variables', [...set, ...(unset.length > 0 ? [`unset: ${unset.join(' ')}`] : [])]),
    ...rows('inputs', [
      ...inputs.slice(0, SHOWN_INPUTS),
      inputs.length > SHOWN_INPUTS ? `and ${inputs.length - SHOWN_INPUTS} more` : null,
    ]),
    ...rows(
      'next run',
      will_build ? reasons.map((reason) => `builds, because ${reason.message}`) : ['uses the cached build'],
    ),
  ]);
}
