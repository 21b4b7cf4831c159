// Whether a text is a script, and in which language. This picks only the highlighting and the client: the server reads
// the script itself. It has to work on unsaved text, and on a manifest that is still wrong.
import path from 'node:path';

/** Each has the name that VS Code and `polyrun lsp` both know it by. */
const LANGUAGES = {
  c: { aliases: [], extensions: ['.c'] },
  cpp: { aliases: ['c++', 'cxx'], extensions: ['.cpp', '.cc', '.cxx', '.c++', '.C'] },
  go: { aliases: ['golang'], extensions: ['.go'] },
  java: { aliases: [], extensions: ['.java'] },
  javascript: { aliases: ['node', 'js', 'nodejs'], extensions: ['.js', '.mjs', '.cjs'] },
  python: { aliases: ['py', 'python3'], extensions: ['.py'] },
  rust: { aliases: ['rs'], extensions: ['.rs', '.ers', '.crs'] },
  typescript: { aliases: ['ts'], extensions: ['.ts', '.mts', '.cts', '.tsx'] },
} satisfies Record<string, { aliases: string[]; extensions: string[] }>;

export type Language = keyof typeof LANGUAGES;
export const LANGUAGE_NAMES = Object.keys(LANGUAGES) as Language[];

/** The language that each tool runs, or null if it runs many. */
const RUNNERS = new Map<string, Language | null>([
  ['polyrun', null],
  ['scriptisto', null],
  ['aliesce', null],
  ['cargo', 'rust'],
  ['rust-script', 'rust'],
  ['cargo-script', 'rust'],
  ['run-cargo-script', 'rust'],
  ['cargo-eval', 'rust'],
  ['jbang', 'java'],
  ['gorun', 'go'],
]);

/** `#!`, or a comment that a shell takes for a path, such as `//usr/bin/env`. */
const FIRST_LINE = /^(?:#!(?!\s*\[)|\/\/\/? ?(?=\/?\w+\/))(.*)/;
const POLYRUN_BLOCK = /^(.*?)(---|\+\+\+)[ \t]+polyrun[ \t]*$([\s\S]*?)(?:^\1\2[ \t]*$|(?![\s\S]))/m;
const SCRIPTISTO_BLOCK = /scriptisto-begin([\s\S]*?)scriptisto-end/;
/** Manifests that only one language has. */
const OWN_MANIFESTS: [RegExp, Language][] = [
  [/^# \/\/\/ script[ \t]*$/m, 'python'],
  [/^.*\n\s*-{3,}[ \t]*(cargo)?[ \t]*$/my, 'rust'],
  [/^[ \t]*(\/\/ *cargo-deps *:|(\/\/!|\/?\*!?) *```cargo)/m, 'rust'],
];

function named(name: string): Language | undefined {
  return LANGUAGE_NAMES.find((each) => [each, ...LANGUAGES[each].aliases].includes(name));
}

function byExtension(file: string): Language | undefined {
  return LANGUAGE_NAMES.find((each) => LANGUAGES[each].extensions.includes(path.extname(file)));
}

/** The program of the first line, past `env`, and its arguments. */
function commandOf(text: string): string[] {
  const words = (FIRST_LINE.exec(text)?.[1] ?? '').replaceAll('\\_', ' ').match(/[^\s;"']+/g) ?? [];
  if (path.basename(words[0] ?? '') !== 'env') return words;
  const rest = words.slice(1).map((word) => word.replace(/^(-[iv]*S|--split-string=)(?=.)/, ''));
  const isValue = (index: number): boolean => /^(-[uCPa]|--unset|--chdir|--argv0)$/.test(rest[index - 1] ?? '');
  const start = rest.findIndex((word, index) => !/^-|^\w+=/.test(word) && !isValue(index));
  return start < 0 ? [] : rest.slice(start);
}

/** The value of a key in YAML or TOML, behind any comment prefix. */
function valueIn(block: string, key: string): string | undefined {
  return new RegExp(`^[^\\w\\n]*${key}["']?[ \\t]*[:=][ \\t]*["']?([^\\s"',}]+)`, 'm').exec(block)?.[1];
}

/** `files` are the script's name and its link's target. */
export function scriptLanguage(source: string, files: string[]): Language | undefined {
  const text = source.replaceAll('\r\n', '\n');
  const [program = '', ...words] = commandOf(text);
  const ofRunner = RUNNERS.get(path.basename(program));
  if (ofRunner !== null) return ofRunner;
  const block = POLYRUN_BLOCK.exec(text)?.[3] ?? '';
  const said = /(?:^| )--lang[ =](\S+)/.exec(words.join(' '))?.[1] ?? valueIn(block, 'lang');
  if (said !== undefined) return named(said);
  const saved = valueIn(block, 'source') ?? valueIn(SCRIPTISTO_BLOCK.exec(text)?.[1] ?? '', 'script_src') ?? '';
  return (
    [...files, saved].map(byExtension).find(Boolean) ?? OWN_MANIFESTS.find(([mark]) => text.search(mark) >= 0)?.[1]
  );
}
