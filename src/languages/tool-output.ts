// Reads what checkers and formatters print.
import path from 'node:path';
import { PolyrunError } from '../model/errors.js';
import type { Finding } from '../model/finding.js';
import { shownName } from '../model/script.js';
import type { FormatInput, ToolResult } from './tooling.js';

const COMPILER_LINE = /^(.+?):(\d+):(\d+): (?:fatal )?(error|warning|note): (.*)$/gm;

/** Lines of the form `file:line:column: severity: message`. Notes count only with `takesNotes`, as warnings. */
export function compilerFindings(text: string, cwd: string, takesNotes = false): Finding[] {
  return [...text.matchAll(COMPILER_LINE)]
    .filter((match) => takesNotes || match[4] !== 'note')
    .map(([, file = '', line, column, severity, message = '']) => ({
      file: path.resolve(cwd, file),
      line: Number(line),
      column: Number(column),
      severity: severity === 'error' ? 'error' : 'warning',
      message,
    }));
}

/** A checker that fails and names no place has not checked the script. */
export function requireExplained(findings: Finding[], result: ToolResult): Finding[] {
  if (result.status === 0 || findings.length > 0) return findings;
  throw toolFailure(result, `${result.name} failed`);
}

export function toolFailure({ stdout, stderr }: ToolResult, message: string): PolyrunError {
  return new PolyrunError(message, { output: stderr.trim() || stdout });
}

/** Runs a formatter from standard input to standard output, in the script's folder, where its settings are. */
export async function formatWith(words: string[], { tools, text, base, script }: FormatInput): Promise<string> {
  const result = await tools.run(words, { cwd: base, input: text });
  if (result.status === 0 && (result.stdout !== '' || text.trim() === '')) return result.stdout;
  throw toolFailure(result, `${result.name} cannot format ${shownName(script)}, which is left as it is`);
}

/** For a formatter that would rearrange a broken file. */
export async function requireSyntax({ errors, script }: FormatInput, isSyntax: RegExp): Promise<void> {
  const error = (await errors()).find(({ file, message }) => file === script.path && isSyntax.test(message));
  if (!error) return;
  const position = { line: error.line, column: error.column };
  throw new PolyrunError(error.message, { file: shownName(script), position, hint: 'it is left as it is' });
}
