// The shebangs of Node, and of the TypeScript runners whose work the hooks do.
import type { ShebangOptions } from '../../model/settings.js';
import type { Shebang } from '../../model/shebang.js';

const RUNNER = /^(tsx|ts-node(-esm|-script|-transpile-only)?)(@.*)?$/;
const PACKAGE_RUNNERS: string[] = ['npx', 'pnpx', 'pnpm', 'yarn'];
const LOADING_FLAG = /^(-r|--require|--import|--(experimental-)?loader)$/;
const TYPESCRIPT_LOADER = /^(tsx|ts-node|esbuild-register|@swc-node\/register)(\/|$)/;
const TYPESCRIPT_FLAG = /^--experimental-(strip|transform)-types$/;
/** What the hooks do anyway. */
const NEEDLESS = /^(--no-cache|-T|--transpile-?[oO]nly|--esm|--swc|--files|-S|--script-?[mM]ode|--prefer-ts-exts|--)$/;
const UNKNOWN_WITH_VALUE = /^(--tsconfig|-P|--project|-O|--compiler-?[oO]ptions|--cwd|--dir)$/;

/** Node's flags without those that load TypeScript, and whether there was a loader among them. */
function nodeFlags(words: string[]): { flags: string[]; hasLoader: boolean; stripsTypes: boolean } {
  const flags: string[] = [];
  let hasLoader = false;
  for (let index = 0; index < words.length; index++) {
    const word = words[index] as string;
    const [name = '', joined] = word.split(/=(.*)/s);
    if (LOADING_FLAG.test(name) && TYPESCRIPT_LOADER.test(joined ?? words[index + 1] ?? '')) {
      hasLoader = true;
      if (joined === undefined) index++;
    } else if (word !== '--' && !TYPESCRIPT_FLAG.test(word)) flags.push(word);
  }
  return { flags, hasLoader, stripsTypes: words.some((word) => TYPESCRIPT_FLAG.test(word)) };
}

function isNode({ name }: Shebang): boolean {
  return /^node(js|\d*)$/.test(name);
}

export function readNodeShebang(shebang: Shebang): ShebangOptions | undefined {
  if (!isNode(shebang)) return undefined;
  const { flags, hasLoader, stripsTypes } = nodeFlags(shebang.words);
  return hasLoader || stripsTypes ? undefined : { interpreter: { program: shebang.program, flags } };
}

export function readTypeScriptShebang(shebang: Shebang): ShebangOptions | undefined {
  if (isNode(shebang)) {
    const { flags, hasLoader } = nodeFlags(shebang.words);
    return { interpreter: { program: hasLoader ? undefined : shebang.program, flags } };
  }
  const words = runnerWords(shebang);
  if (!words) return undefined;
  const kept: string[] = [];
  const ignored: string[] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (UNKNOWN_WITH_VALUE.test(word)) ignored.push(`${word} ${words.shift() ?? ''}`);
    else if (word === 'watch' || UNKNOWN_WITH_VALUE.test(word.split('=')[0] as string)) ignored.push(word);
    else if (!NEEDLESS.test(word)) kept.push(word);
  }
  return { interpreter: { flags: nodeFlags(kept).flags }, ignored };
}

/** The words after tsx or ts-node, which may stand behind `npx` or its like. */
function runnerWords({ name, words }: Shebang): string[] | undefined {
  if (RUNNER.test(name)) return [...words];
  if (!PACKAGE_RUNNERS.includes(name)) return undefined;
  const at = words.findIndex((word) => !/^(-y|--yes|-q|--quiet|-s|--silent|--no-install|--no|--|dlx|exec)$/.test(word));
  return RUNNER.test(words[at] ?? '') ? words.slice(at + 1) : undefined;
}
