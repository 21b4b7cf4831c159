// Reads a `go.mod` that Go itself wrote.

export interface Requirement {
  module: string;
  version: string;
}

export function requirementsIn(text: string): Requirement[] {
  const lines = text.matchAll(/^(?:require |\t)(\S+) (v\S+)(?: \/\/.*)?$/gm);
  return [...lines].map(([, module = '', version = '']) => ({ module, version }));
}

/** `name` is a module, or a package in one. */
export function requirementFor(name: string, text: string): Requirement | undefined {
  const holders = requirementsIn(text).filter(({ module }) => `${name}/`.startsWith(`${module}/`));
  return holders.sort((a, b) => b.module.length - a.module.length)[0];
}
