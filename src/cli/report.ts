// Words a failure for the person who has to fix it.
import { Exit, PolyrunError } from '../model/errors.js';
import { placedMessage } from '../model/locate.js';
import { VERSION } from '../model/package.js';
import { errorCode, systemReason } from '../util/errno.js';
import { usesColour, writeError } from '../util/terminal.js';

const WIDEST_EXCERPT = 200;

export function reportError(error: unknown): number {
  if (error instanceof PolyrunError) {
    writeError(describe(error));
    return error.details.exit ?? Exit.failed;
  }
  const { syscall, path, stack } = error as NodeJS.ErrnoException;
  if (errorCode(error) && syscall)
    writeError(`polyrun: cannot ${syscall}${path ? ` ${path}` : ''}: ${systemReason(error)}\n`);
  else writeError(`polyrun: this is a bug in polyrun ${VERSION}; please report it.\n${stack ?? error}\n`);
  return Exit.failed;
}

function describe(error: PolyrunError): string {
  const { output, position, excerpt, hint } = error.details;
  const paint = (code: string, text: string): string => (usesColour(2) ? `\x1b[${code}m${text}\x1b[0m` : text);
  const lines = [...(output?.trim() ? [output.trimEnd()] : []), `${paint('1;31', 'polyrun:')} ${placedMessage(error)}`];
  if (position && excerpt?.trim() && excerpt.length <= WIDEST_EXCERPT) {
    lines.push(
      `  ${excerpt}`,
      `  ${excerpt.slice(0, position.column - 1).replace(/[^\t]/g, ' ')}${paint('1;31', '^')}`,
    );
  }
  if (hint) lines.push(`${paint('1;36', 'hint:')} ${hint}`);
  return `${lines.join('\n')}\n`;
}
