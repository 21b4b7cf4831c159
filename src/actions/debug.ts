// Runs a debug build under the language's debugger.
import fs from 'node:fs';
import type { BuildRequest } from '../build/context.js';
import { saveText } from '../cache/texts.js';
import { type Debugger, nativeDebugger } from '../languages/debugger.js';
import { RECIPES, recipeNamed } from '../languages/registry.js';
import { PolyrunError, usageError } from '../model/errors.js';
import type { Launch } from '../model/launch.js';
import type { Options } from '../model/settings.js';
import { attempt, isInside } from '../util/files.js';
import { quote } from '../util/shell.js';
import type { Invocation } from './invocation.js';
import { prepareScript, requestForWord } from './request.js';
import { runnable } from './run.js';
import { Tools } from './workspace/toolbox.js';

/** `index` is that of the script among the invocation's words. */
export async function debugScript(invocation: Invocation, index: number, options: Options): Promise<number> {
  const [word = '', ...args] = invocation.words.slice(index);
  if (args.some((each) => each.includes('\ufffd')))
    throw usageError("'debug' cannot pass on an argument that is not UTF-8");
  const request = await requestForWord(word, { ...options, debug: true, wrapper: [] });
  const launch = runnable(await prepareScript(request), request);
  const start = await debuggerOf(request, launch);
  const save = (name: string, bytes: Buffer): string => saveText(request.store, name, bytes);
  const session = await start({ loaded: request, launch, args, tools: new Tools(options), save });
  return invocation.exec(session, invocation.words.length);
}

async function debuggerOf({ plan, manifest, store, script }: BuildRequest, { program }: Launch): Promise<Debugger> {
  const hasOwnCommands = Boolean(manifest.run ?? manifest.build ?? manifest.scriptisto);
  const own = hasOwnCommands ? undefined : await recipeNamed(plan.language ?? '')?.debugger?.();
  if (own) return own;
  const isBuilt = isInside(program, store) || isInside(program, fs.realpathSync(store));
  if (isBuilt && attempt(() => fs.readFileSync(program).toString('latin1', 0, 2)) !== '#!') return nativeDebugger;
  const names = RECIPES.filter((recipe) => recipe.debugger).map(({ name }) => name);
  throw new PolyrunError(`polyrun has no debugger for ${script.invoked}`, {
    hint:
      `it has one for native programs and for ${names.join(', ')}. ` +
      `For another, run: polyrun --debug --wrapper COMMAND ${quote(script.invoked)}`,
  });
}
