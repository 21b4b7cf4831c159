import path from 'node:path';
import { type JobContext, runProcess } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { readText } from '../../util/files.js';
import { type Requirement, requirementFor } from '../../util/go-mod.js';
import type { NewestQuery, NewestVersions, Versions } from '../versions.js';

function requirementIn(folder: string, name: string): Requirement | undefined {
  return requirementFor(name, readText(path.join(folder, 'go.mod')) ?? '');
}

/** A later major version is another module, with another path. */
async function newest({ names, installed = '' }: NewestQuery, context: JobContext): Promise<NewestVersions> {
  const modules = names.map((name) => requirementIn(installed, name)?.module ?? name);
  const stdout = path.join(context.work, 'answer');
  const words = [context.places[Place.tool('go')] as string, 'list', '-m', '-f={{.Path}} {{.Version}}'];
  await runProcess(context, [...words, ...modules.map((module) => `${module}@latest`)], { stdout, cwd: '/' });
  const lines = (readText(stdout) ?? '').trim().split('\n');
  const byModule = Object.fromEntries(lines.map((line) => line.split(' ')));
  return Object.fromEntries(names.map((name, index) => [name, byModule[modules[index] as string]]));
}

export const versions: Versions = {
  inStage: (folder, name) => [requirementIn(folder, name)?.version ?? []].flat(),
  newest,
  resolvesTogether: true,
};
