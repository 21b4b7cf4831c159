// Go keeps its caches under HOME, and stops without one. Entries of polyrun's cache then stand in.
import { type Job, job, Place, type Stage } from '../../model/plan.js';

const STAGE = 'go-home';

/** The variables that Go lacks, pointed into `folder`. */
export function homeVariables(env: NodeJS.ProcessEnv, folder: string): Job['env'] {
  if (env.HOME) return {};
  const hasCache = env.GOCACHE || (env.XDG_CACHE_HOME && process.platform !== 'darwin');
  return {
    ...(hasCache ? {} : { GOCACHE: `${folder}/.gocache` }),
    ...(env.GOPATH ? {} : { GOPATH: `${folder}/.gopath` }),
  };
}

/** An empty stage outlives edits, so the standard library is compiled once. */
export function homeForBuild(env: NodeJS.ProcessEnv, hasModules: boolean): { stages: Stage[]; env: Job['env'] } {
  const variables = homeVariables(env, Place.stage(STAGE));
  if (Object.keys(variables).length === 0) return { stages: [], env: {} };
  const { GOPATH } = homeVariables(env, Place.stage('deps'));
  return {
    stages: [{ name: STAGE, job: job({ env: { POLYRUN_STAGE: STAGE }, outputs: [] }) }],
    env: hasModules && GOPATH ? { ...variables, GOPATH } : variables,
  };
}
