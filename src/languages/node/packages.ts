// One `node_modules` for each set of npm packages.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { type Job, job, languageStep, type Pins, type Stage } from '../../model/plan.js';
import { statOf } from '../../util/files.js';
import { blameFor, type Dependency, dependenciesOf, type Ecosystem } from '../dependencies.js';
import { dependencyStage, type Relocking } from '../lock-file.js';
import { BLOCKED_FILE } from './npm/blocked.js';
import type { InstallStep } from './npm/install.js';
import { hasLocalTarball, type Lock, PINS, portable, readLock } from './npm/lock.js';

export { PINS };
/** Leads to the Node that the packages are for. As an output, it has them installed again if that is replaced or removed. */
export const NODE_LINK = 'polyrun-node';

function parsePackage({ text, fail }: Dependency): [name: string, wanted: string] {
  const [, name, wanted = 'latest'] = /^((?:@\w[\w.-]*\/)?\w[\w.-]*)(?:@([^\n]+))?$/.exec(text.trim()) ?? [];
  if (name === undefined) throw fail('is not an npm package', "write it as 'name', 'name@^1.2' or '@scope/name@1'");
  return [name, wanted];
}

export const npm: Ecosystem = {
  nameOf: (dependency) => parsePackage(dependency)[0],
  pinsIn: (folder) => ({ [PINS]: JSON.stringify(portable(readLock(folder) as Lock), null, 2) }),
};

/** As `package.json` lists them. */
export function packagesOf(parsed: ParsedScript): Record<string, string> {
  const placed = (wanted: string): string =>
    /^(file:|\.{0,2}\/)/.test(wanted) ? `file:${path.resolve(parsed.base, wanted.replace(/^file:/, ''))}` : wanted;
  const packages = dependenciesOf(parsed)
    .map(parsePackage)
    .sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
  return Object.fromEntries(packages.map(([name, wanted]) => [name, placed(wanted)]));
}

export function packagesStage(parsed: ParsedScript, install: string): Stage {
  const dependencies = dependenciesOf(parsed);
  const packages = packagesOf(parsed);
  const open = Object.keys(packages).filter((name) => dependencies.some(({ text }) => text.trim() === name));
  const trusted = [...new Set(parsed.manifest.trustedDeps)].sort();
  const makeJob = (pins: Pins | undefined, isLocking: boolean, { upgraded }: Relocking): Job =>
    job({
      files: pins ? [{ path: PINS, text: pins[PINS] as string }] : [],
      tools: [
        { name: 'npm', commands: ['npm'], install, role: 'not-in-result' },
        // Native addons are built for one version.
        { name: 'node', commands: [parsed.settings.interpreter?.program ?? 'node'], install },
      ],
      steps: [
        languageStep('node-for-npm', {}),
        languageStep<InstallStep>(
          'npm-install',
          { dependencies: packages, open: isLocking ? open : [], upgraded, trusted, isLocking },
          ['npm', 'install'],
        ),
        languageStep('node-local-packages', {}),
      ],
      inputs: Object.values(packages).flatMap((wanted) =>
        wanted.startsWith('file:') && statOf(wanted.slice(5))?.isFile() ? [wanted.slice(5)] : [],
      ),
      outputs: [NODE_LINK, BLOCKED_FILE, ...Object.keys(packages).map((name) => `node_modules/${name}/package.json`)],
    });
  const requested = dependencies.map(({ text }) => text).sort();
  const stage = dependencyStage(parsed, {
    language: 'node',
    requested,
    blame: blameFor(dependencies, npm),
    pinFiles: [PINS],
    dependsOnListAlone: !hasLocalTarball(packages),
    job: makeJob,
  });
  return { ...stage, followsPath: true };
}
