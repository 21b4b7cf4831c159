// polyrun's own findings about a script's header, as a run would report them.
import type { Diagnostic } from 'vscode-languageserver-protocol';
import { PolyrunError } from '../model/errors.js';
import type { Script } from '../model/script.js';
import type { Options } from '../model/settings.js';
import { loadPart } from '../script/parts.js';
import { describeError } from './editor.js';

export const Severity = { error: 1, warning: 2, information: 3 } as const;

/** From that place to the end of its line. Both numbers count from 0. */
export function diagnosticAt(
  whole: Script,
  line: number,
  character: number,
  severity: Diagnostic['severity'],
  message: string,
): Diagnostic {
  const length = whole.text.split('\n')[line]?.length ?? 0;
  const range = { start: { line, character: character < length ? character : 0 }, end: { line, character: length } };
  return { range, severity, source: 'polyrun', message };
}

/** `line` is for an error that has no place of its own. */
export function diagnosticOf(error: unknown, whole: Script, line = 0): Diagnostic {
  const position = error instanceof PolyrunError ? error.details.position : undefined;
  return diagnosticAt(
    whole,
    position ? position.line - 1 : line,
    (position?.column ?? 1) - 1,
    Severity.error,
    describeError(error, false),
  );
}

export async function manifestDiagnostics(script: Script, options: Options): Promise<Diagnostic[]> {
  try {
    const loaded = await loadPart({ script, options });
    return [loaded, ...loaded.sections]
      .flatMap(({ warnings }) => warnings)
      .map((warning) => {
        const [, line = '1', message = warning] = /^:(\d+): (.*)/s.exec(warning.slice(script.invoked.length)) ?? [];
        return diagnosticAt(script, Number(line) - 1, 0, Severity.warning, message);
      });
  } catch (error) {
    if (error instanceof PolyrunError) return [diagnosticOf(error, script)];
    throw error;
  }
}
