// Reads the requirements of a `go.mod`.

export interface Requirement {
  module: string;
  version: string;
  isIndirect: boolean;
  /** Of its line, from 0. */
  index: number;
}

export function requirementsIn(text: string): Requirement[] {
  const requirements: Requirement[] = [];
  let block: string | undefined;
  for (const [index, line] of text.split('\n').entries()) {
    const words = line
      .replace(/\/\/.*/, '')
      .replaceAll('"', '')
      .replace('(', ' ( ')
      .split(/\s+/)
      .filter(Boolean);
    const [verb, module, version] = block === undefined ? words : [block, ...words];
    if (module === '(') block = words.at(-1)?.endsWith(')') ? undefined : verb;
    else if (module === ')') block = undefined;
    else if (verb === 'require' && module && version)
      requirements.push({ module, version, isIndirect: /\/\/\s*indirect\b/.test(line), index });
  }
  return requirements;
}

/** Those that the module itself names, and that are fetched under their own names. */
export function directRequirements(text: string): Requirement[] {
  const replaced = [...text.matchAll(/"?([^\s"]+)"?(?:[ \t]+v\d\S*)?[ \t]+=>/g)].map(([, module]) => module);
  return requirementsIn(text).filter(
    ({ module, isIndirect }) => !isIndirect && module.includes('.') && !replaced.includes(module),
  );
}

/** `name` is a module, or a package in one. */
export function requirementFor(name: string, text: string): Requirement | undefined {
  const holders = requirementsIn(text).filter(({ module }) => `${name}/`.startsWith(`${module}/`));
  return holders.sort((a, b) => b.module.length - a.module.length)[0];
}
