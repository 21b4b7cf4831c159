// Finds the names that Java ties to a source file.
const NOT_CODE = /\/\/.*|\/\*[\s\S]*?\*\/|"""[\s\S]*?"""|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g;
const LANDMARKS =
  /[{}]|(?<![.\w$])(?:public|(?:class|interface|enum|record)\s+([\p{L}_$][\p{L}\p{N}_$]*)|void\s+main\s*\()/gu;

interface JavaOutline {
  package?: string;
  /** The class that the file must be named after. */
  fileClass: string;
  mainClass: string;
}

export function outlineJava(code: string): JavaOutline {
  const bare = code.replace(NOT_CODE, ' ');
  const classes: { name: string; isPublic: boolean; hasMain: boolean }[] = [];
  let depth = 0;
  let isPublic = false;
  let isCompact = false;
  for (const [token, name] of bare.matchAll(LANDMARKS)) {
    const current = classes.at(-1);
    if (token === '{' || token === '}') depth += token === '{' ? 1 : -1;
    else if (name && depth === 0) classes.push({ name, isPublic, hasMain: false });
    else if (token.startsWith('void') && depth === 0) isCompact = true;
    else if (token.startsWith('void') && depth === 1 && current) current.hasMain = true;
    isPublic = token === 'public';
  }
  // A file with `main` outside any class is a class named after the file.
  const named = isCompact ? [] : classes;
  const mainClass =
    (named.find((each) => each.hasMain && each.isPublic) ?? named.find((each) => each.hasMain) ?? named[0])?.name ??
    'Main';
  return {
    package: /^\s*package\s+([\w.]+)\s*;/m.exec(bare)?.[1],
    fileClass: named.find((each) => each.isPublic)?.name ?? mainClass,
    mainClass,
  };
}
