import type { Explanation } from '../../actions/explain.js';
import { table } from '../../util/format.js';

const SHOWN_INPUTS = 20;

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
    ...rows('tracking', [tracking(explanation)]),
    ...rows('inputs', shortened(inputs)),
    ...rows('listed', shortened(explanation.listed)),
    ...rows('present', shortened(explanation.present)),
    ...rows('absent', shortened(explanation.absent)),
    ...rows(
      'next run',
      will_build ? reasons.map((reason) => `builds, because ${reason.message}`) : ['uses the cached build'],
    ),
  ]);
}

function shortened(paths: string[]): string[] {
  const more = paths.length - SHOWN_INPUTS;
  return more > 0 ? [...paths.slice(0, SHOWN_INPUTS), `and ${more} more`] : paths;
}

function tracking({ inputs_from, not_observed }: Explanation): string | null {
  if (not_observed) return `inputs are reported or declared; the build was not observed, because ${not_observed}`;
  return inputs_from && `inputs are ${inputs_from}`;
}
