// The `#include <...>` lines with which a source starts. Anything that this is not sure of ends them.

const BLANK_OR_COMMENT = /\s+|\/\/[^\n\\?]*(?=\n)|\/\*(?:[^*\\]|\*(?![/\\?]))*\*\//y;
const INCLUDE = /#[ \t]*include[ \t]*<([\w+-]+(?:\/[\w+-]+)*(?:\.\w+)?)>(?=[ \t]*(?:\/\/[^\n\\?]*)?\r?\n)/y;

export interface LeadingIncludes {
  names: string[];
  /** The source without them. Each line keeps its number. */
  rest: string;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

export function leadingIncludes(code: string): LeadingIncludes {
  const names: string[] = [];
  let kept = '';
  let at = 0;
  for (;;) {
    const include = matchAt(INCLUDE, code, at);
    const [text] = include ?? matchAt(BLANK_OR_COMMENT, code, at) ?? [];
    if (text === undefined) return { names, rest: kept + code.slice(at) };
    if (include) names.push(include[1] as string);
    else kept += text;
    at += text.length;
  }
}
