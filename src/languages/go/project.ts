import type { Project, ProjectInput } from '../recipe.js';
import { goModules, MODULE_NAME } from './modules.js';

/** The first release with today's loop variables. */
const LANGUAGE_VERSION = '1.22';

export function goProject({ name, code, built }: ProjectInput): Project {
  const { 'go.mod': module, 'go.sum': sums } = goModules.pinsIn(built);
  // Modules have no relative imports.
  const text = code.replace(/^(\s*(?:import\s+)?(?:[\w.]+\s+)?")\.\//gm, `$1${name}/`);
  return {
    files: [
      { path: 'go.mod', text: module?.replace(MODULE_NAME, name) || `module ${name}\n\ngo ${LANGUAGE_VERSION}\n` },
      ...(sums ? [{ path: 'go.sum', text: sums }] : []),
      { path: 'main.go', text },
    ],
    sources: '.',
    command: 'go run .',
  };
}
