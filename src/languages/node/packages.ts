// One `node_modules` for each set of npm packages.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { command, type Job, job, languageStep, type Pins, Place, type Stage } from '../../model/plan.js';
import { readText, statOf } from '../../util/files.js';
import { blameFor, type Dependency, dependenciesOf, type Ecosystem } from '../dependencies.js';
import { dependencyStage } from '../lock-file.js';

export const PINS = 'package-lock.json';
/** Leads to the Node that the packages are for. As an output, it has them installed again if that is replaced or removed. */
export const NODE_LINK = 'polyrun-node';

interface LockedPackage {
  link?: boolean;
  resolved?: string;
  dependencies?: Record<string, string>;
  bin?: Record<string, string>;
}

export interface Lock {
  packages: Record<string, LockedPackage>;
}

function parsePackage({ text, fail }: Dependency): [name: string, wanted: string] {
  const [, name, wanted = 'latest'] = /^((?:@\w[\w.-]*\/)?\w[\w.-]*)(?:@([^\n]+))?$/.exec(text.trim()) ?? [];
  if (name === undefined) throw fail('is not an npm package', "write it as 'name', 'name@^1.2' or '@scope/name@1'");
  return [name, wanted];
}

export const npm: Ecosystem = {
  nameOf: (dependency) => parsePackage(dependency)[0],
  // Without what is on this machine, and without the registry's address: npm finds a version at the one that it is set to.
  pinsIn(folder) {
    const lock: Lock = JSON.parse(readText(path.join(folder, PINS)) as string);
    for (const [place, entry] of Object.entries(lock.packages)) {
      if (entry.link || entry.resolved?.startsWith('file:') || !/^(node_modules\/|$)/.test(place))
        delete lock.packages[place];
      if (/^https?:.*\/-\/[^/]+\.tgz$/.test(entry.resolved ?? '')) delete entry.resolved;
      for (const [name, wanted] of Object.entries(entry.dependencies ?? {}))
        if (wanted.startsWith('file:')) delete entry.dependencies?.[name];
    }
    return { [PINS]: JSON.stringify(lock, null, 2) };
  },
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
  // Settings of an npm that called the script must not turn this into another kind of install.
  const here = [
    `--prefix=${Place.build}`,
    '--global=false',
    '--location=project',
    '--dry-run=false',
    '--package-lock=true',
  ];
  const quiet = ['--no-audit', '--no-fund', '--no-update-notifier', '--loglevel=error', '--install-links=false'];
  const makeJob = (pins: Pins | undefined, isLocking: boolean): Job =>
    job({
      files: [
        { path: 'package.json', json: { name: 'polyrun-script', private: true, dependencies: packages } },
        ...(pins ? [{ path: PINS, text: pins[PINS] as string }] : []),
      ],
      tools: [
        { name: 'npm', commands: ['npm'], install, role: 'not-in-result' },
        // Native addons are built for one version.
        { name: 'node', commands: [parsed.settings.interpreter?.program ?? 'node'], install },
      ],
      steps: [
        languageStep('node-for-npm', {}),
        command([Place.tool('npm'), 'install', ...here, ...quiet, ...(isLocking ? ['--package-lock-only'] : [])]),
        languageStep('node-local-packages', {}),
      ],
      inputs: Object.values(packages).flatMap((wanted) =>
        wanted.startsWith('file:') && statOf(wanted.slice(5))?.isFile() ? [wanted.slice(5)] : [],
      ),
      outputs: [NODE_LINK, ...Object.keys(packages).map((name) => `node_modules/${name}/package.json`)],
    });
  const requested = dependencies.map(({ text }) => text).sort();
  const stage = dependencyStage(parsed, {
    language: 'node',
    requested,
    blame: blameFor(dependencies, npm),
    pinFiles: [PINS],
    job: makeJob,
  });
  return { ...stage, followsPath: true };
}
