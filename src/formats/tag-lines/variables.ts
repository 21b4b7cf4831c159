// The values of `>{NAME}<` in a tag line.
import { errorAt } from '../../model/errors.js';
import type { Script } from '../../model/script.js';
import { BUILT_IN_NAMES, NAMED, pathsOf, type SectionFile, type Word } from '../../model/sections.js';
import { parseShebang } from '../../model/shebang.js';

/** Any other name stays text, as it is in a file that knows nothing of variables. */
export function isDefined(name: string, { variables }: SectionFile): boolean {
  return BUILT_IN_NAMES.includes(name) || variables.has(name);
}

/** Undefined for a name that is not declared, or that the environment lacks. */
export function valueNow(name: string, { variables }: SectionFile, script: Script): string | undefined {
  const variable = variables.get(name);
  if (!variable || variable.value !== undefined) return variable?.value;
  const shebang = parseShebang(script.text);
  const env = { ...process.env, ...(shebang?.needsEnv ? {} : shebang?.env) };
  return Object.hasOwn(env, name) ? env[name] : undefined;
}

function namesIn({ text, column }: Word): { name: string; column: number }[] {
  return [...text.matchAll(NAMED)].map((match) => ({ name: match[1] as string, column: column + match.index }));
}

export function unsetMessage(name: string): string {
  return `the variable ${name} is not set`;
}

/** The variables that these words take from the environment, each of which has to be set. */
export function environmentNamesIn(words: Word[], line: number, file: SectionFile, script: Script): string[] {
  return words.flatMap(namesIn).flatMap(({ name, column }) => {
    if (!file.variables.has(name) || file.variables.get(name)?.value !== undefined) return [];
    if (valueNow(name, file, script) !== undefined) return [name];
    throw errorAt({ line, column }, unsetMessage(name), `export it, or pass --var ${name}=VALUE`);
  });
}

export function undeclaredWarnings(file: SectionFile, { invoked }: Script): string[] {
  return file.sections.flatMap((section) =>
    [...pathsOf(section), ...section.command]
      .flatMap(namesIn)
      .filter(({ name }) => !isDefined(name, file))
      .map(({ name }) => `${invoked}:${section.line}: no --var gives ${name}, so '>{${name}}<' stays as it is`),
  );
}
