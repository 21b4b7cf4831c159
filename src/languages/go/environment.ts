// Go's settings, which come from variables, from the file that `go env -w` writes and from the toolchain.
import path from 'node:path';
import { isUserFile, type JobContext, noteInput } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { beside, findOnPath, realPathOf } from '../../util/files.js';
import { ask } from './ask.js';
import { notePath } from './report.js';
import type { Site } from './sites.js';

const SETTINGS = [
  ...(['GOENV', 'GOFLAGS', 'GOROOT', 'GOVERSION', 'GO111MODULE', 'GOMOD', 'GOWORK', 'GOPATH'] as const),
  ...(['GOCACHE', 'GOMODCACHE', 'GOTELEMETRYDIR', 'CC', 'CXX', 'FC', 'PKG_CONFIG'] as const),
  ...(['CGO_CPPFLAGS', 'CGO_CFLAGS', 'CGO_CXXFLAGS', 'CGO_FFLAGS', 'CGO_LDFLAGS'] as const),
];

export type GoEnv = Record<(typeof SETTINGS)[number], string>;

export async function askEnvironment(site: Site, context: JobContext): Promise<GoEnv> {
  const go = context.places[Place.tool('go')] as string;
  return JSON.parse(await ask([go, 'env', '-json', ...SETTINGS], site, context));
}

export function noteVariables(names: string[], { reported }: JobContext): void {
  for (const name of names) reported.variables.add(name);
}

/** The variables that say where the file of `go env -w` is. */
function placingVariables(env: NodeJS.ProcessEnv): string[] {
  if (env.GOENV) return ['GOENV'];
  if (process.platform === 'darwin') return ['GOENV', 'HOME'];
  return ['GOENV', 'XDG_CONFIG_HOME', ...(env.XDG_CONFIG_HOME ? [] : ['HOME'])];
}

export async function noteEnvironment(settings: GoEnv, site: Site, context: JobContext): Promise<void> {
  noteVariables(placingVariables(context.env), context);
  if (settings.GOENV && settings.GOENV !== 'off') notePath(beside(site.folder, settings.GOENV), context);
  const defaults = path.join(settings.GOROOT, 'go.env');
  if (isUserFile(defaults, context)) notePath(defaults, context);
  await noteSwitch(settings, site, context);
}

/** GOTOOLCHAIN, go.mod or go.work may have `go` hand over to another toolchain. */
async function noteSwitch({ GOROOT, GOVERSION }: GoEnv, site: Site, context: JobContext): Promise<void> {
  const go = context.places[Place.tool('go')] as string;
  const used = path.join(GOROOT, 'bin/go');
  if (realPathOf(used) === realPathOf(go)) return;
  const own = await ask([go, 'env', 'GOROOT'], { ...site, env: { ...site.env, GOTOOLCHAIN: 'local' } }, context);
  if (own.trim() === GOROOT) return;
  for (const file of [used, path.join(GOROOT, 'VERSION')]) notePath(file, context);
  const onPath = findOnPath(GOVERSION.split(' ')[0] as string);
  if (onPath) noteInput(onPath, context);
}
