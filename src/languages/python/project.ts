import { dependenciesOf } from '../dependencies.js';
import type { Ejection, Project, Subject } from '../recipe.js';
import { PINS, toolTable } from './environment.js';

export function pythonProject(subject: Subject, { name, code, pins }: Ejection): Project {
  const requires = subject.manifest.python?.requires;
  const dependencies = dependenciesOf(subject).map(({ text }) => text);
  const project = { name, version: '0.1.0', ...(requires && { 'requires-python': requires }), dependencies };
  const tool = { setuptools: { 'py-modules': ['main'] }, ...toolTable(subject).tool };
  const pinned = pins?.[PINS];
  return {
    files: [
      { path: 'pyproject.toml', toml: { project, tool } },
      { path: 'main.py', text: code },
      ...(pinned === undefined ? [] : [{ path: PINS, text: pinned }]),
    ],
    sources: '.',
    command: `python3 -m venv .venv && .venv/bin/pip install ${pinned === undefined ? '.' : `-r ${PINS}`} && .venv/bin/python main.py`,
  };
}
