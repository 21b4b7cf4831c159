// A gorun script has its lock inside it, as its `go.mod` and `go.sum` sections.
import { withResolvedModules } from '../../formats/edits/gorun.js';
import { goModules } from '../../languages/go/modules.js';
import type { ParsedScript } from '../../model/parsed-script.js';
import { decode } from '../../util/text.js';

/** The script's text with what was resolved. Undefined for a script of any other format. */
export function withEmbeddedLock([resolved]: { request: ParsedScript; folder?: string }[]): string | undefined {
  const gorun = resolved?.request.manifest.gorun;
  if (resolved?.folder === undefined || gorun?.['go.mod'] === undefined) return undefined;
  const { 'go.mod': module = '', 'go.sum': sums = '' } = goModules.pinsIn(resolved.folder);
  return withResolvedModules(decode(resolved.request.script.bytes).text, module, sums);
}
