import path from 'node:path';
import { type JobContext, runProcess, writeFiles } from '../../build/step-api.js';
import { Place } from '../../model/plan.js';
import { readText } from '../../util/files.js';
import type { Table } from '../../util/table.js';
import type { NewestQuery, NewestVersions, Versions } from '../versions.js';
import { installedIn } from './installed.js';
import { normalName, PINS, parsePins } from './pins.js';
import { PIP_INSTALLER } from './pip-installer.js';
import { runnerShebangOf } from './shebang.js';
import { toolTable } from './uv-settings.js';

function pinsIn(folder: string): { name: string; version?: string }[] {
  return parsePins(readText(path.join(folder, PINS)) ?? '');
}

function inStage(folder: string, wanted: string): string[] {
  const [installed, pinned] = [installedIn(folder), pinsIn(folder)].map((all) =>
    all.flatMap(({ name, version }) => (name === wanted && version ? version : [])),
  ) as [string[], string[]];
  return installed.length > 0 ? installed : pinned;
}

async function askUv(uv: string, python: string, names: string[], context: JobContext): Promise<NewestVersions> {
  const project = { name: 'polyrun-script', version: '0', dependencies: names };
  const tool = { uv: { ...(toolTable(context).tool.uv as Table), workspace: {} } };
  await writeFiles([{ path: 'pyproject.toml', toml: { project, tool } }], context.work, {});
  const given = runnerShebangOf(context)?.installOptions.filter((option) =>
    /index|find-links|newer|prerelease/.test(option),
  );
  const options = ['--quiet', '--no-deps', '--upgrade', '--resolution=highest', `--python=${python}`, ...(given ?? [])];
  await runProcess(context, [uv, 'pip', 'compile', ...options, `--output-file=${PINS}`, 'pyproject.toml']);
  return Object.fromEntries(pinsIn(context.work).flatMap(({ name, version }) => (version ? [[name, version]] : [])));
}

async function askPip(python: string, names: string[], context: JobContext): Promise<NewestVersions> {
  const { work, places } = context;
  const files = [
    { path: 'project.json', json: { dependencies: [], python } },
    { path: 'install.py', text: PIP_INSTALLER },
  ];
  await writeFiles(files, work, {});
  const words = [places[Place.tool('python3')] as string, '-I', 'install.py', 'newest', ...names];
  await runProcess(context, words, { env: { PIP_USER: '0' } });
  const report: { install: { metadata: { name: string; version: string } }[] } = JSON.parse(
    readText(path.join(work, 'report.json')) ?? '',
  );
  return Object.fromEntries(report.install.map(({ metadata }) => [normalName(metadata.name), metadata.version]));
}

/** The newest that the script's own interpreter can have, whatever the other packages allow. */
function newest({ names, installed = '' }: NewestQuery, context: JobContext): Promise<NewestVersions> {
  const uv = context.places[Place.tool('uv')];
  const python = path.join(installed, 'venv/bin/python');
  // One for another platform may have no version at all for this one.
  const here = names.filter((name) => installedIn(installed).some((each) => each.name === name));
  if (here.length === 0) return Promise.resolve({});
  return uv ? askUv(uv, python, here, context) : askPip(python, here, context);
}

export const versions: Versions = { inStage, newest, resolvesTogether: true };
