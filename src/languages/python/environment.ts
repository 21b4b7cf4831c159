// A virtual environment for each set of requirements, made by uv where it is installed and otherwise by pip.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse, TomlError } from 'smol-toml';
import { errorAtKey } from '../../model/errors.js';
import type { ParsedScript } from '../../model/parsed-script.js';
import { command, type Job, job, type Pins, Place, type Stage, type Step } from '../../model/plan.js';
import { readText, statOf } from '../../util/files.js';
import { isTable, type Table } from '../../util/table.js';
import { blameFor, type Dependency, dependenciesOf, type Ecosystem } from '../dependencies.js';
import { dependencyStage } from '../lock-file.js';
import { PIP_INSTALLER } from './pip-installer.js';

export const PINS = 'requirements.txt';
const REQUIREMENT = /^\s*([A-Za-z0-9][\w.-]*)\s*(\[[^\]]*\])?\s*($|[<>=!~(;@][^\n\r]*$)/;
const SPECIFIERS = /^(\s*(===?|[<>]=?|[!~]=)\s*[\w.*+!-]+\s*(,|$))+$/;
const UV = Place.tool('uv');

export const pypi: Ecosystem = {
  nameOf({ text, fail }) {
    const name = REQUIREMENT.exec(text)?.[1];
    if (name === undefined) throw fail('is not a Python requirement', "write it as 'name' or 'name>=1.2'");
    return name.toLowerCase().replace(/[-_.]+/g, '-');
  },
  // What is on this machine is not pinned: it is read where the manifest says that it is.
  pinsIn: (folder) => ({
    [PINS]: (readText(path.join(folder, PINS)) ?? '').replace(/^(-e |\.|\/|\S+ @ file:).*(\n +--hash.*)*\n/gm, ''),
  }),
};

/** The `[tool]` table, with the paths of uv's sources made absolute. A folder is linked, so that it is never out of date. */
export function toolTable({ manifest, base }: ParsedScript): { tool: Table; archives: string[] } {
  const tool = structuredClone(manifest.python?.tool ?? {});
  const uv = isTable(tool.uv) ? tool.uv : {};
  const archives: string[] = [];
  for (const source of Object.values(uv.sources ?? {}).flat()) {
    if (typeof source?.path !== 'string') continue;
    source.path = path.resolve(base, source.path);
    if (statOf(source.path)?.isDirectory()) source.editable = true;
    else archives.push(source.path);
  }
  const placed = (link: unknown): unknown =>
    typeof link === 'string' && !link.includes('://') ? path.resolve(base, link) : link;
  if (Array.isArray(uv['find-links'])) uv['find-links'] = uv['find-links'].map(placed);
  for (const index of Array.isArray(uv.index) ? uv.index : [])
    if (isTable(index) && index.url) index.url = placed(index.url);
  return { tool, archives };
}

function archiveOf({ text, fail }: Dependency): string[] {
  const url = /@\s*(file:\S+)/.exec(text)?.[1];
  if (url === undefined) return [];
  const file = /^file:\/\/\//.test(url) ? fileURLToPath(url) : undefined;
  if (file && !statOf(file)?.isDirectory()) return [file];
  throw fail(
    'is a folder or a relative path',
    'name an archive by its absolute URL, or a folder under [tool.uv.sources]',
  );
}

/** The versions in a lock file that `uv lock --script` wrote, as limits. */
function adoptUvLock(text: string): Pins | undefined {
  try {
    const packages = parse(text).package as
      | { name: string; version: string; source?: { registry?: string } }[]
      | undefined;
    if (!Array.isArray(packages)) return undefined;
    const single = packages.filter(
      ({ name, source }) => source?.registry && packages.filter((each) => each.name === name).length === 1,
    );
    return { 'constraints.txt': single.map(({ name, version }) => `${name}==${version}\n`).join('') };
  } catch (error) {
    if (error instanceof TomlError) return undefined;
    throw error;
  }
}

/** `extra` is what the test runner needs, which no lock file has. */
export function environmentStage(parsed: ParsedScript, extra: string[], install: string): Stage {
  const dependencies = dependenciesOf(parsed);
  const blame = blameFor(dependencies, pypi);
  const { requires, tool: written } = parsed.manifest.python ?? {};
  if (requires !== undefined && !SPECIFIERS.test(requires))
    throw errorAtKey(['requires-python'], `'${requires}' is not a version specifier`, 'write it as ">=3.10"');
  const own = dependencies.map(({ text }) => text.trim()).sort();
  const { tool, archives } = toolTable(parsed);
  const project = {
    name: 'polyrun-script',
    version: '0',
    ...(requires && { 'requires-python': requires }),
    dependencies: [...own, ...extra],
  };
  const needsUv = Object.keys(tool.uv ?? {}).length > 0;
  const makeJob = (pins: Pins | undefined, isLocking: boolean): Job => {
    const pinned = [PINS, 'constraints.txt'].filter((name) => pins?.[name] !== undefined);
    const limits = pinned.filter((name) => !isLocking || name !== PINS).map((name) => `--constraint=${name}`);
    const byUv = [
      [UV, 'venv', '--quiet', '--no-project', `--python=${requires ?? 'python3'}`, 'venv'],
      isLocking
        ? [
            UV,
            'pip',
            'compile',
            '--quiet',
            '--python=venv/bin/python',
            '--universal',
            '--generate-hashes',
            '--no-header',
            '--no-annotate',
            `--output-file=${PINS}`,
            ...limits,
            'pyproject.toml',
          ]
        : [UV, 'pip', 'install', '--python=venv/bin/python', ...limits, '--requirement=pyproject.toml'],
    ];
    const steps: Step[] = [
      ...byUv.map((words) => command(words, { onlyWith: 'uv' })),
      command([Place.tool('python3'), '-I', 'install.py', isLocking ? 'lock' : 'install'], {
        onlyWithout: 'uv',
        env: { PIP_USER: '0' },
      }),
    ];
    return job({
      files: [
        // Its own workspace, so that uv looks at no project above the cache.
        { path: 'pyproject.toml', toml: { project, tool: { uv: { ...(tool.uv as Table), workspace: {} } } } },
        { path: 'project.json', json: project },
        { path: 'install.py', text: PIP_INSTALLER },
        ...pinned.map((name) => ({ path: name, text: pins?.[name] as string })),
      ],
      tools: [
        {
          name: 'uv',
          commands: ['uv'],
          role: 'not-in-result',
          install: needsUv ? 'uv, since pip cannot honour [tool.uv]: https://docs.astral.sh/uv' : undefined,
        },
        { name: 'python3', commands: ['python3'], install, unless: 'uv' },
      ],
      steps,
      inputs: [...archives, ...dependencies.flatMap(archiveOf)],
      outputs: ['venv/pyvenv.cfg', 'venv/bin/python'],
    });
  };
  const requested = { dependencies: own, 'requires-python': requires, uv: written?.uv };
  return dependencyStage(parsed, {
    language: 'python',
    requested,
    blame,
    pinFiles: [PINS],
    job: makeJob,
    adopt: adoptUvLock,
  });
}
