import type { ParsedScript } from '../../model/parsed-script.js';
import { dependenciesOf } from '../dependencies.js';
import type { Project, ProjectInput } from '../recipe.js';
import { PINS } from './pins.js';
import { toolTable, withProjectRoot } from './uv-settings.js';

export function pythonProject(parsed: ParsedScript, { name, code, pins }: ProjectInput): Project {
  const requires = parsed.manifest.python?.requires;
  const dependencies = dependenciesOf(parsed).map(({ text }) => withProjectRoot(text, parsed.base));
  const project = { name, version: '0.1.0', ...(requires && { 'requires-python': requires }), dependencies };
  const tool = { setuptools: { 'py-modules': ['main'] }, ...toolTable(parsed).tool };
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
