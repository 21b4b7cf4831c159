// Reads a `go.mod` or a `go.work`.

const WORD = /\/\/.*|"(?:[^"\\]|\\.)*"|`[^`]*`|[()]|(?:(?!\/\/)[^\s()])+/g;

/** One line, in a block or not. */
export interface Statement {
  /** Without their quotes. */
  words: string[];
  comment: string;
  /** Of its line, from 0. */
  index: number;
}

export interface Replacement {
  /** A module, and perhaps a version. */
  old: string[];
  /** A folder, or a module and a version. */
  target: string[];
  index: number;
}

export interface Requirement {
  module: string;
  version: string;
  isIndirect: boolean;
  /** Of its line, from 0. */
  index: number;
}

function unquoted(word: string): string {
  if (word.startsWith('"')) return word.slice(1, -1).replace(/\\(["\\])/g, '$1');
  return word.startsWith('`') ? word.slice(1, -1) : word;
}

export function statementsIn(text: string, wanted: string): Statement[] {
  const statements: Statement[] = [];
  let block: string | undefined;
  for (const [index, line] of text.split('\n').entries()) {
    const all: string[] = line.match(WORD) ?? [];
    const comment = all.at(-1)?.startsWith('//') ? (all.pop() as string) : '';
    const [verb, ...words] = block === undefined ? all : [block, ...all];
    if (words[0] === '(') block = words.at(-1) === ')' ? undefined : verb;
    else if (words[0] === ')') block = undefined;
    else if (verb === wanted && words.length > 0) statements.push({ words: words.map(unquoted), comment, index });
  }
  return statements;
}

export function requirementsIn(text: string): Requirement[] {
  return statementsIn(text, 'require').flatMap(({ words: [module, version], comment, index }) =>
    module && version ? { module, version, isIndirect: /^\/\/\s*indirect\b/.test(comment), index } : [],
  );
}

export function replacementsIn(text: string): Replacement[] {
  return statementsIn(text, 'replace').flatMap(({ words, index }) => {
    const arrow = words.indexOf('=>');
    return arrow > 0 ? { old: words.slice(0, arrow), target: words.slice(arrow + 1), index } : [];
  });
}

/** Those that the module itself names, and that are fetched under their own names. */
export function directRequirements(text: string): Requirement[] {
  const replaced = replacementsIn(text).map(({ old }) => old.join(' '));
  return requirementsIn(text).filter(
    ({ module, version, isIndirect }) =>
      !isIndirect && module.includes('.') && !replaced.includes(module) && !replaced.includes(`${module} ${version}`),
  );
}

/** `name` is a module, or a package in one. */
export function requirementFor(name: string, text: string): Requirement | undefined {
  const holders = requirementsIn(text).filter(({ module }) => `${name}/`.startsWith(`${module}/`));
  return holders.sort((a, b) => b.module.length - a.module.length)[0];
}
