import vm from 'node:vm';

const WRAPPER_NAMES: string[] = ['exports', 'require', 'module', '__filename', '__dirname'];

/** Asks V8, as Node does, unless the text has none of the words that only a module may use. */
export function isCommonJs(text: string): boolean {
  if (!/\b(import|export|await)\b/.test(text)) return true;
  try {
    vm.compileFunction(text, WRAPPER_NAMES);
    return true;
  } catch {
    return false;
  }
}

/** False only for CommonJS that cannot call `import()`, which then needs no hooks for it. */
export function mayImport(code: string): boolean {
  return /\bimport\s*[(/]/.test(code);
}
