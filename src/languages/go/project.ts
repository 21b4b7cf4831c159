import type { Project, ProjectInput } from '../recipe.js';
import { goImports } from './imports.js';
import { goModules, MODULE_NAME } from './modules.js';
import { endOf } from './tokens.js';

/** The first release with today's loop variables. */
const LANGUAGE_VERSION = '1.22';

/** Modules have no relative imports, and the project's has a name of its own. */
function withModuleImports(code: string, module: string): string {
  let text = '';
  let copied = 0;
  for (const { path, literal } of goImports(code)) {
    const prefix = ['./', `${MODULE_NAME}/`].find((each) => path.startsWith(each));
    if (!prefix) continue;
    text += code.slice(copied, literal.start) + JSON.stringify(`${module}/${path.slice(prefix.length)}`);
    copied = endOf(literal);
  }
  return text + code.slice(copied);
}

export function goProject({ name, code, built }: ProjectInput): Project {
  const { 'go.mod': module, 'go.sum': sums } = goModules.pinsIn(built);
  return {
    files: [
      { path: 'go.mod', text: module?.replace(MODULE_NAME, name) || `module ${name}\n\ngo ${LANGUAGE_VERSION}\n` },
      ...(sums ? [{ path: 'go.sum', text: sums }] : []),
      { path: 'main.go', text: withModuleImports(code, name) },
    ],
    sources: '.',
    command: 'go run .',
  };
}
