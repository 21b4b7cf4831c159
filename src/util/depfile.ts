// Reads the Make-like files in which GCC, Clang and rustc list what they read. It follows what they write, not Make.

export interface Depfile {
  files: string[];
  /** Environment variables, which only rustc reports. */
  variables: string[];
}

/** Undefined if the text holds no rule. */
export function parseDepfile(text: string): Depfile | undefined {
  const files = new Set<string>();
  const variables: string[] = [];
  let hasRule = false;
  for (const line of text.replace(/\\\r?\n/g, ' ').split(/\r?\n/)) {
    const variable = /^# env-dep:([^=]+)/.exec(line)?.[1];
    if (variable) variables.push(variable);
    const colon = /^# (env-dep|checksum):/.test(line) ? null : /(?<!\\):( |$)/.exec(line);
    if (!colon) continue;
    hasRule = true;
    for (const name of namesIn(line.slice(colon.index + 1))) files.add(name);
  }
  return hasRule ? { files: [...files], variables } : undefined;
}

/** An odd run of backslashes before a blank escapes it; an even run ends the name. */
function namesIn(list: string): string[] {
  const names = [''];
  for (const [piece, slashes, blank] of list.matchAll(/(\\*)([ \t])|\\[#:]|\$\$|[^ \t]/g)) {
    const isEscaped = (slashes?.length ?? 0) % 2 === 1;
    if (slashes === undefined) names[names.length - 1] += piece.at(-1) as string;
    else names[names.length - 1] += '\\'.repeat(slashes.length >> 1) + (isEscaped ? blank : '');
    if (slashes !== undefined && !isEscaped) names.push('');
  }
  return names.filter(Boolean);
}
