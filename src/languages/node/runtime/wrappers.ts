// The code that the hooks put around a file, or in its place, for `import`.
import type { Translation } from './program.js';
import { HELPERS } from './program.js';
import type { Source } from './sources.js';

const CALL = `globalThis[Symbol.for('${HELPERS}')]`;

/** Gives a module `import.meta.main` and the names of CommonJS that it uses, on the line that it starts with. */
export function withScope({ code, freeNames }: Source): string {
  if (freeNames.length === 0 && !/\bimport\s*\.\s*meta\s*\.\s*(main|dirname|filename)|}\s*=\s*import\.meta/.test(code))
    return code;
  return `var {${freeNames}} = ${CALL}.scopeOf(import.meta);${code.replace(/^#!/, '//')}`;
}

/** A module that exports what `require` gives, so that there is one instance of the file, however it is reached. */
function wrapper(file: string, names: string[], defaultValue: string | undefined): string {
  const named = names.filter((name) => name !== 'default' && name !== '__esModule').map((name) => JSON.stringify(name));
  return [
    `const all = ${CALL}.require(${JSON.stringify(file)});`,
    ...named.map((name, index) => `const e${index} = all[${name}]; export { e${index} as ${name} };`),
    defaultValue === undefined ? '' : `export default ${defaultValue};`,
  ].join('\n');
}

/** With `unwraps`, a file that was written as a module keeps its own default export. */
export function commonJsWrapper(file: string, translation: Translation, unwraps: boolean): string {
  const { exports, reexports, hasModuleSyntax } = translation;
  const ownDefault = exports.includes('default') ? 'all.default' : undefined;
  const own = wrapper(file, exports, hasModuleSyntax && unwraps ? ownDefault : 'all');
  // The file is run first, so that it loads the others in its own order.
  const first =
    reexports.length > 0
      ? [`import ${JSON.stringify(`data:text/javascript,${encodeURIComponent(wrapper(file, [], undefined))}`)};`]
      : [];
  return [...first, ...reexports.map((specifier) => `export * from ${JSON.stringify(specifier)};`), own].join('\n');
}

/** `import()` awaits a module that exports `then`, and so gives the file's own exports, whose values stay live. */
export function lateOwnWrapper(file: string, isAfresh: boolean): string {
  return `const all = ${CALL}.importOwn(${JSON.stringify(file)}, ${isAfresh});\nexport const then = (resolve) => resolve(all);`;
}

/** The same for any other file. A module that was compiled to CommonJS, and whose names Node cannot see, is given as it is. */
export function lateWrapper(url: string): string {
  return `import * as all from ${JSON.stringify(url)};
const names = Object.keys(all).filter((name) => name !== 'module.exports');
export const then = (resolve) => resolve(names.join() === 'default' && all.default?.__esModule ? all.default : all);`;
}

/** JSON that is imported without `with { type: 'json' }`. Its keys are exported too. */
export function jsonWrapper(file: string, text: string): string {
  let value: unknown;
  try {
    value = JSON.parse(text.replace(/^\ufeff/, ''));
  } catch {
    // `require` will describe the mistake.
  }
  const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
  return wrapper(file, isObject ? Object.keys(value as object) : [], 'all');
}
