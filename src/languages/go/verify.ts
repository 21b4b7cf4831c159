// A build may add modules to its copy of `go.mod`. Under a lock, only those that the locked modules name will do.
import fs from 'node:fs';
import path from 'node:path';
import type { JobContext } from '../../build/step-api.js';
import { PolyrunError } from '../../model/errors.js';
import { Place } from '../../model/plan.js';
import { addCommandFor } from '../../model/script.js';
import { readText, removeTree } from '../../util/files.js';
import { requirementsIn } from '../../util/go-mod.js';
import { lockedPins, lockPathOf } from '../lock-file.js';
import { ask } from './ask.js';
import { MODULE_FILES } from './modules.js';
import { scratchOf } from './sites.js';

function modulesIn(text = ''): string[] {
  return requirementsIn(text).map(({ module, version }) => `${module}@${version}`);
}

export async function verifyModules(_: unknown, context: JobContext): Promise<void> {
  const pins = lockedPins(context.plan) ?? {};
  const locked = modulesIn(pins['go.mod']);
  const added = modulesIn(readText(path.join(context.work, 'go.mod'))).filter((each) => !locked.includes(each));
  if (added.length === 0) return;
  const folder = scratchOf(context);
  fs.mkdirSync(folder, { recursive: true });
  for (const name of MODULE_FILES) fs.writeFileSync(path.join(folder, name), pins[name] ?? '');
  const go = context.places[Place.tool('go')] as string;
  const graph = await ask([go, 'mod', 'graph'], { folder, env: { GOWORK: 'off' } }, context);
  removeTree(folder);
  const named = new Set(graph.split(/\s+/));
  const stray = added.find((each) => !named.has(each));
  if (stray === undefined) return;
  throw new PolyrunError(`the script needs the module ${stray}, which ${lockPathOf(context.script)} does not have`, {
    hint: `${addCommandFor(context.script)} ${stray}`,
  });
}
