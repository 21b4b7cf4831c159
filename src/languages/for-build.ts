// What the recipes together give to a build.
import type { Languages } from '../build/step-api.js';
import type { StepFunction } from './recipe.js';
import { RECIPES } from './registry.js';
import { toolFolders } from './toolchains/folders.js';
import { identifyTool } from './toolchains/identify.js';

const STEPS: Record<string, () => Promise<StepFunction>> = Object.assign(
  { 'copy-imports': async () => (await import('./copy-imports.js')).copyImports },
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
