// The tools that polyrun stands in for, and how a script asks for one.
import path from 'node:path';
import { fileNamesOf, type Script } from './script.js';
import { parseShebang, type Shebang } from './shebang.js';

export const RUST_RUNNERS = ['cargo', 'rust-script', 'cargo-script', 'cargo-eval'] as const;
export type RustRunner = (typeof RUST_RUNNERS)[number];
export type Runner = RustRunner | 'scriptisto' | 'aliesce' | 'jbang' | 'gorun';

/** The names that a link to polyrun may have. */
export const SHIMS: Record<string, Runner> = {
  scriptisto: 'scriptisto',
  'rust-script': 'rust-script',
  'cargo-script': 'cargo-script',
  'run-cargo-script': 'cargo-script',
  'cargo-eval': 'cargo-eval',
  aliesce: 'aliesce',
  jbang: 'jbang',
  gorun: 'gorun',
};
const CARGO_WORDS: Record<string, Runner> = { script: 'cargo-script', eval: 'cargo-eval' };
/** Those of Cargo's flags before its command that take a value. */
const CARGO_VALUE_FLAGS: string[] = ['-Z', '-C', '--config', '--color'];
const EXTENSIONS: Record<string, Runner> = { '.ers': 'rust-script', '.crs': 'cargo-script' };

export function shimNamed(name: string): Runner | undefined {
  return Object.hasOwn(SHIMS, name) ? SHIMS[name] : undefined;
}

export function isRustRunner(runner: Runner | undefined): runner is RustRunner {
  return RUST_RUNNERS.includes(runner as RustRunner);
}

/** The replaced tool that a shebang calls. */
export function runnerCalledBy({ name, words }: Shebang): Runner | undefined {
  if (name !== 'cargo') return shimNamed(name);
  const isValue = (index: number): boolean => CARGO_VALUE_FLAGS.includes(words[index - 1] ?? '');
  const command = words.find((word, index) => !/^[-+]/.test(word) && !isValue(index)) ?? '';
  return Object.hasOwn(CARGO_WORDS, command) ? CARGO_WORDS[command] : 'cargo';
}

/** `java` skips a shebang only in a file not named `.java`, so some authors name an ordinary program `.jsh`. */
export function isForJShell(script: Script): boolean {
  return fileNamesOf(script).some((name) => name.endsWith('.jsh')) && parseShebang(script.text)?.name !== 'java';
}

export function runnerOf(script: Script): Runner | undefined {
  const shebang = parseShebang(script.text);
  const byExtension = fileNamesOf(script).map((name) => EXTENSIONS[path.extname(name)]);
  const byName = isForJShell(script) ? 'jbang' : byExtension.find(Boolean);
  return (shebang && runnerCalledBy(shebang)) ?? byName;
}
