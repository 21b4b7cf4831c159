// How a script is built, and whether and why the next run builds it.
import { dryRun } from '../build/dry-run.js';
import { entryFile } from '../cache/entry.js';
import type { Reason } from '../cache/freshness.js';
import { lookupsOf } from '../cache/lookups.js';
import type { LoadedScript } from '../model/parsed-script.js';
import { type Job, Place, type Step } from '../model/plan.js';
import type { Options } from '../model/settings.js';
import { isForced } from '../model/settings.js';
import { quoteAll } from '../util/shell.js';
import { requestForWord } from './request.js';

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
  /** Paths that the build looked for, where there was nothing. */
  absent: string[];
  /** Paths that count only by being there. */
  present: string[];
  /** Folders that count by the names in them. */
  listed: string[];
  /** How the inputs are known, beside those that the manifest declares. Null until it is built. */
  inputs_from: 'reported' | 'observed' | null;
  /** Why a step that was to be observed ran plainly. */
  not_observed: string | null;
  will_build: boolean;
  reasons: Reason[];
}

export async function explain(word: string, options: Options): Promise<Explanation> {
  const loaded = await requestForWord(word, options);
  const { script, manifest, plan, settings } = loaded;
  const { keyed, result, reasons } = await dryRun(loaded);
  if (isForced(settings)) reasons.unshift({ kind: 'forced', message: 'a build is forced' });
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
  const plans = [...loaded.sections.map((section) => section.plan), plan];
  const jobs = plans.flatMap(({ stages, build }) => [...stages.map((stage) => stage.job), build]);
  const seal = result?.seal;
  const lookups = seal ? lookupsOf(seal, plan.base) : [];
  return {
    script: script.path,
    format: manifest.format,
    recipe: plan.language ?? null,
    commands: jobs.flatMap((job) => job.steps.flatMap((step) => describeStep(step, job))),
    run: line([...settings.wrapper, plan.run.program, ...plan.run.words.slice(1)], plan.build),
    key: keyed.stage ? null : keyed.key,
    build_dir: result ? entryFile.work(result.entry) : null,
    variables: {
      ...Object.fromEntries(plan.build.buildEnv.map((name) => [name, process.env[name] ?? null])),
      ...seal?.variables,
    },
    tools: seal?.tools.map((tool) => tool.path) ?? plan.build.tools.map((tool) => tool.commands[0] as string),
    inputs: seal?.inputs.map((input) => input.path) ?? plan.build.inputs,
    absent: lookups.filter(([, kind]) => kind === 'absent').map(([file]) => file),
    present: lookups.filter(([, kind]) => kind !== 'absent').map(([file]) => file),
    listed: Object.keys(seal?.listings ?? {}),
    inputs_from: seal ? (seal.observation?.isObserved ? 'observed' : 'reported') : null,
    not_observed: seal?.observation?.isObserved === false ? seal.observation.reason : null,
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
