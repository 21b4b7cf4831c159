import { type JobContext, writeFiles } from '../../build/step-api.js';
import type { NewestQuery, NewestVersions, Versions } from '../versions.js';
import { useNode } from './install-steps.js';
import { Npm } from './npm/client.js';
import { readLock } from './npm/lock.js';

function inStage(folder: string, wanted: string): string[] {
  const packages = readLock(folder)?.packages ?? {};
  return Object.keys(packages['']?.dependencies ?? {}).flatMap((alias) => {
    const entry = packages[`node_modules/${alias}`];
    const { version } = (entry?.link ? packages[entry.resolved ?? ''] : entry) ?? {};
    return version && (alias === wanted || entry?.name === wanted) ? version : [];
  });
}

/** As `npm install NAME` picks it: by the `latest` tag, unless that is too new for this Node or for the user's settings. */
async function newest({ names }: NewestQuery, context: JobContext): Promise<NewestVersions> {
  const { work } = context;
  const dependencies = Object.fromEntries(names.map((name) => [name, '*']));
  await writeFiles([{ path: 'package.json', json: { name: 'polyrun-script', private: true, dependencies } }], work, {});
  useNode(undefined, context);
  await new Npm(context).install(['--ignore-scripts', '--legacy-peer-deps', '--force'], true);
  return Object.fromEntries(names.flatMap((name) => inStage(work, name).map((version) => [name, version])));
}

export const versions: Versions = { inStage, newest };
