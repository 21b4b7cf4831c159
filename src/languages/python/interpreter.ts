// Which Python an environment is made from.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { foldersUpFrom, readText } from '../../util/files.js';
import { namedInterpreter } from './shebang.js';

export interface InterpreterChoice {
  /** A version, a name or a path, which counts before `requires-python`. */
  request?: string;
  /** The text of a `.python-version` file, which counts where `requires-python` allows it. */
  preference?: string;
  inputs: string[];
  absent: string[];
}

function fromShebang(parsed: ParsedScript): Partial<InterpreterChoice> | undefined {
  const placed = (name: string): string => (name.includes('/') ? path.resolve(parsed.base, name) : name);
  const version = parsed.settings.interpreter?.version;
  if (version !== undefined) return { request: placed(version) };
  const program = namedInterpreter(parsed);
  if (program === undefined || program === 'python' || program === 'python3') return undefined;
  if (parsed.manifest.python?.requires === undefined) return { request: placed(program) };
  const preference = path.basename(program).replace(/^python/, '');
  return preference === '' || preference === '3' ? undefined : { preference };
}

export function chooseInterpreter(parsed: ParsedScript): InterpreterChoice {
  const named = fromShebang(parsed);
  const request = parsed.env.UV_PYTHON;
  if (!named && request && parsed.manifest.format === 'pep-723') return { request, inputs: [], absent: [] };
  if (named || parsed.manifest.format !== 'pep-723') return { ...named, inputs: [], absent: [] };
  const absent: string[] = [];
  for (const folder of foldersUpFrom(parsed.base)) {
    const file = path.join(folder, '.python-version');
    const preference = readText(file);
    if (preference !== undefined) return { preference, inputs: [file], absent };
    absent.push(file);
  }
  return { inputs: [], absent };
}
