// What the recipes together give to a build.
import type { JobContext, Languages } from '../build/step-api.js';
import type { StepFunction } from './recipe.js';
import { RECIPES, recipeNamed } from './registry.js';
import { toolFolders } from './toolchains/folders.js';
import { identifyTool } from './toolchains/identify.js';
import type { NewestQuery } from './versions.js';

async function findNewest(query: NewestQuery, context: JobContext): Promise<void> {
  const versions = await recipeNamed(query.language)?.versions?.();
  if (versions) await (await import('./versions.js')).askNewest(versions, query, context);
}

const STEPS: Record<string, () => Promise<StepFunction>> = Object.assign(
  {
    'copy-imports': async () => (await import('./copy-imports.js')).copyImports,
    'newest-versions': async () => findNewest,
  },
  ...RECIPES.map((recipe) => recipe.steps),
);

export const LANGUAGES: Languages = {
  identifyTool,
  toolFolders,
  offlineEnv: Object.assign({}, ...RECIPES.map((recipe) => recipe.offlineEnv)),
  async isStageCurrent(language, made) {
    return RECIPES.find(({ name }) => name === language)?.isStageCurrent?.(made) ?? true;
  },
  async runStep({ name, data }, context) {
    const run = await STEPS[name]?.();
    if (!run) throw new Error(`no recipe has the step '${name}'`);
    await run(data as never, context);
  },
};
