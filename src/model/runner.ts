// The tools that polyrun stands in for, and how a script asks for one.
import path from 'node:path';
import { fileNamesOf, type Script } from './script.js';
import { parseShebang } from './shebang.js';

export const RUST_RUNNERS = ['cargo', 'rust-script', 'cargo-script', 'cargo-eval'] as const;
export type RustRunner = (typeof RUST_RUNNERS)[number];
export type Runner = RustRunner | 'scriptisto' | 'aliesce';

/** The names that a link to polyrun may have. */
export const SHIMS: Record<string, Runner> = {
  scriptisto: 'scriptisto',
  'rust-script': 'rust-script',
  'cargo-script': 'cargo-script',
  'run-cargo-script': 'cargo-script',
  'cargo-eval': 'cargo-eval',
  aliesce: 'aliesce',
};
const CARGO_WORDS: Record<string, Runner> = { script: 'cargo-script', eval: 'cargo-eval' };
const EXTENSIONS: Record<string, Runner> = { '.ers': 'rust-script', '.crs': 'cargo-script' };

export function shimNamed(name: string): Runner | undefined {
  return Object.hasOwn(SHIMS, name) ? SHIMS[name] : undefined;
}

export function isRustRunner(runner: Runner | undefined): runner is RustRunner {
  return RUST_RUNNERS.includes(runner as RustRunner);
}

export function runnerOf(script: Script): Runner | undefined {
  const { name: program = '', words = [] } = parseShebang(script.text) ?? {};
  if (program === 'cargo') {
    const word = words.find((each, index) => Object.hasOwn(CARGO_WORDS, each) && words[index - 1] !== '-Z');
    return word === undefined ? 'cargo' : CARGO_WORDS[word];
  }
  return (
    shimNamed(program) ??
    fileNamesOf(script)
      .map((name) => EXTENSIONS[path.extname(name)])
      .find(Boolean)
  );
}
