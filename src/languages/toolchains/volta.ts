// Looks behind Volta's shims, which are links to `volta-shim`.
import os from 'node:os';
import path from 'node:path';
import { findOnPath, isInside, realPathOf, searchPath } from '../../util/files.js';
import { ask } from '../../util/probe.js';
import type { Selection } from './selection.js';

export async function voltaSelection(file: string, env: NodeJS.ProcessEnv): Promise<Selection | undefined> {
  const home = path.resolve(env.VOLTA_HOME || path.join(os.homedir(), '.volta'));
  const defaults = path.join(home, 'tools/user/platform.json');
  // A program that a shim started, as polyrun's own Node may be, has the real folders on its PATH.
  if (isInside(file, path.join(home, 'tools/image'))) return { program: file, settings: [defaults], variables: [] };
  const shim = realPathOf(file) ?? file;
  if (path.basename(shim) !== 'volta-shim') return undefined;

  const name = path.basename(file);
  const volta = findOnPath('volta', [path.dirname(shim), ...searchPath()]);
  // `volta which` takes no notice of this variable, though the shims do.
  const answer = volta && env.VOLTA_BYPASS === undefined ? await ask([volta, 'which', name], env) : undefined;
  return {
    program: answer?.ok && path.isAbsolute(answer.text) ? answer.text : undefined,
    settings: [defaults, path.join(home, 'tools/user/bins', `${name}.json`)],
    variables: ['VOLTA_BYPASS'],
  };
}
