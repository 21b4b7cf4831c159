// Where Go is run. It finds modules, workspaces, headers and embedded files from there.
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';

export interface Site {
  folder: string;
  env: Record<string, string>;
}

/** The folder for what only the build step needs. Go ignores it, because of the dot. */
export function scratchOf({ work }: JobContext): string {
  return path.join(work, '.go-build');
}

const C_FILE = /\.(h|hh|hpp|inc|def|c|cc|cpp|a|o|so)$/;

/**
 * In the order in which they are tried. The first is `go run`'s for any script that Go can run.
 * The others serve a script that needs nothing of the module or workspace that Go cannot load.
 */
export function sitesFor(imports: string[], hasModules: boolean, context: JobContext): Site[] {
  const { manifest, plan, script, work } = context;
  const apart: Site = { folder: work, env: { GOWORK: 'off' } };
  const beside = (env: Site['env']): Site => ({ folder: plan.base, env });
  if ('go.mod' in manifest.files) return [apart];

  let sites = [beside({}), beside({ GOWORK: 'off' })];
  // Go ignores a go.mod that is right in the temporary folder.
  if (hasModules) sites = [beside({ GOWORK: 'off', TMPDIR: scratchOf(context) })];
  // Relative imports exist only outside module mode.
  else if (imports.some((name) => name.startsWith('.'))) sites = [beside({ GO111MODULE: 'off' })];

  // The C compiler sees no overlay.
  const hasOwnHeaders = imports.includes('C') && Object.keys(manifest.files).some((file) => C_FILE.test(file));
  return hasOwnHeaders || script.snippet !== undefined ? [apart, ...sites] : [...sites, apart];
}
