// Which entry of each stage a script is to use. Some are made for the interpreter that PATH selects, and follow it
// as a build follows its compiler: a finished build keeps the entries that it has, and the next one looks again.
import { type Entry, entryFile } from '../cache/entry.js';
import type { Reason } from '../cache/freshness.js';
import { PolyrunError } from '../model/errors.js';
import type { Job, Stage } from '../model/plan.js';
import { isForced } from '../model/settings.js';
import type { BuildRequest, FoundTool } from './context.js';
import { KeyedJob, type Objection } from './keyed-job.js';

type Needs = Record<string, Entry>;

export interface KeyedStage {
  stage: Stage;
  keyed: KeyedJob;
}

/** `needs` are the entries that `build` needs beside its stages. */
export async function keyStages(request: BuildRequest, build: Job, needs: Needs): Promise<KeyedStage[]> {
  const { stages } = request.plan;
  const hasChoice = !isForced(request.settings) && stages.some((stage) => stage.followsPath);
  const kept = hasChoice ? await stagesOfFinishedBuild(request, build, needs, stages) : undefined;
  return stages.map((stage) => {
    const objection = hasChoice && stage.followsPath ? objectionFor(request, stage, kept?.[stage.name]) : undefined;
    return { stage, keyed: new KeyedJob(request, stage.job, {}, stage.name, objection) };
  });
}

async function stagesOfFinishedBuild(
  request: BuildRequest,
  build: Job,
  needs: Needs,
  [stage, ...later]: Stage[],
): Promise<Needs | undefined> {
  if (!stage) return (await new KeyedJob(request, build, needs).find()) && needs;
  const keyed = new KeyedJob(request, stage.job, {}, stage.name);
  const only = stage.followsPath ? undefined : await keyed.find();
  for (const entry of stage.followsPath ? keyed.entries() : only ? [only.entry] : []) {
    const found = await stagesOfFinishedBuild(request, build, { ...needs, [stage.name]: entry }, later);
    if (found && !(await keyed.check(entry)).reasons) return found;
  }
  return undefined;
}

function objectionFor(request: BuildRequest, stage: Stage, kept: Entry | undefined): Objection {
  const { languages, plan, env } = request;
  const reason: Reason = { kind: 'tool', name: stage.name, message: 'another interpreter is selected now' };
  if (kept) return async (entry) => (entry === kept ? undefined : reason);
  let finding: Promise<FoundTool[] | undefined> | undefined;
  return async (entry) => {
    finding ??= toolsIfInstalled(request, stage);
    const tools = await finding;
    // Without its tools the stage could not be made again, and what there is still runs.
    if (!tools) return undefined;
    const paths = Object.fromEntries(tools.map(({ tool, path }) => [tool.name, path]));
    const made = { work: entryFile.work(entry), tools: paths, env };
    return (await languages.isStageCurrent(plan.language, made)) ? undefined : reason;
  };
}

async function toolsIfInstalled({ env, languages }: BuildRequest, stage: Stage): Promise<FoundTool[] | undefined> {
  try {
    return await (await import('./tools.js')).findTools(stage.job.tools, env, languages);
  } catch (error) {
    if (error instanceof PolyrunError) return undefined;
    throw error;
  }
}
