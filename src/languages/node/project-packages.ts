// What makes `npm install` in an ejected project arrive at the packages that the script had.
import fs from 'node:fs';
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import type { PlanFile } from '../../model/plan.js';
import type { Layout } from '../layout.js';
import type { ProjectInput } from '../recipe.js';
import { isLocal, type Lock, PINS, readLock, type Specs } from './npm/lock.js';
import { pinnedProject, withLocalPackages } from './npm/pins.js';
import { permissionsFor } from './npm/trust.js';
import { hasNeeds } from './own-packages.js';
import { packagesOf } from './packages.js';

/** As in a locked run, no setting of the user's may change the tree. */
const EXACT_SETTINGS: string[] = [
  'install-strategy=hoisted',
  'legacy-peer-deps=false',
  'include[]=optional',
  'include[]=peer',
  'package-lock=true',
];

export interface Installation {
  /** For `package.json`. */
  fields: { dependencies: Specs; allowScripts?: Record<string, true> };
  files: PlanFile[];
}

/**
 * The linked folders that npm must not hear of. It leaves the needs of one outside a project alone, as it did for the
 * script, but would install them anew for one inside.
 */
export function plainLinks(parsed: ParsedScript, { isOwn }: ProjectInput): [name: string, folder: string][] {
  return Object.entries(packagesOf(parsed)).flatMap(([name, spec]): [string, string][] => {
    const folder = spec.slice('file:'.length);
    return spec.startsWith('file:') && isOwn(folder) && hasNeeds(folder) ? [[name, folder]] : [];
  });
}

export function installationOf(parsed: ParsedScript, input: ProjectInput, layout: Layout): Installation {
  const { deps, pins } = input;
  if (deps === undefined) return { fields: { dependencies: {} }, files: [] };
  const folder = fs.realpathSync(deps);
  const placed = (spec: string): string => {
    const file = spec.startsWith('file:') ? path.resolve(folder, spec.slice('file:'.length)) : undefined;
    return file === undefined ? spec : `file:${layout.reach(file) ?? file}`;
  };
  const asked = packagesOf(parsed);
  const links = plainLinks(parsed, input).map(([name, target]): PlanFile => {
    delete asked[name];
    const file = path.join(layout.top, 'node_modules', name);
    return { path: file, link: layout.reach(target, path.dirname(file)) ?? target };
  });
  const made = readLock(folder) as Lock;
  const { fields, settings } = permissionsFor(asked, parsed.manifest.trustedDeps ?? [], made, folder);
  const allowScripts =
    fields.allowScripts &&
    Object.fromEntries(Object.keys(fields.allowScripts).map((key) => [placed(key), true as const]));

  const wanted = Object.fromEntries(Object.entries(asked).map(([name, spec]) => [name, placed(spec)]));
  const { dependencies, lock } = pins
    ? pinnedProject(wanted, withLocalPackages(JSON.parse(pins[PINS] as string), tarballsOf(made, placed)), true)
    : { dependencies: wanted, lock: undefined };
  const lines = [...Object.entries(settings).map((pair) => pair.join('=')), ...(lock ? EXACT_SETTINGS : [])];
  return {
    fields: { dependencies, allowScripts },
    files: [
      ...links.filter((link) => !layout.files.some((file) => file.path === link.path)),
      ...(lock ? [{ path: PINS, json: lock }] : []),
      ...(lines.length > 0 ? [{ path: '.npmrc', text: `${lines.join('\n')}\n` }] : []),
    ],
  };
}

/** Without their entries, npm would drop the pins of what they need. */
function tarballsOf({ packages }: Lock, placed: (spec: string) => string): Lock {
  const tarballs = Object.entries(packages).filter(([, entry]) => isLocal(entry) && !entry.link);
  return {
    packages: Object.fromEntries(
      tarballs.map(([place, entry]) => [place, { ...entry, resolved: placed(entry.resolved as string) }]),
    ),
  };
}
