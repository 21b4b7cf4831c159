// The tools that polyrun stands in for, and how a script asks for one.
import path from 'node:path';
import { fileNamesOf, type Script } from './script.js';
import { shebangOf } from './text.js';

export const RUST_PERSONAS = ['cargo', 'rust-script', 'cargo-script', 'cargo-eval'] as const;
export type RustPersona = (typeof RUST_PERSONAS)[number];
export type Persona = RustPersona | 'scriptisto' | 'aliesce';

/** The names that a link to polyrun may have. */
export const SHIMS: Record<string, Persona> = {
  scriptisto: 'scriptisto',
  'rust-script': 'rust-script',
  'cargo-script': 'cargo-script',
  'run-cargo-script': 'cargo-script',
  'cargo-eval': 'cargo-eval',
  aliesce: 'aliesce',
};
const CARGO_WORDS: Record<string, Persona> = { script: 'cargo-script', eval: 'cargo-eval' };
const EXTENSIONS: Record<string, Persona> = { '.ers': 'rust-script', '.crs': 'cargo-script' };

export function shimNamed(name: string): Persona | undefined {
  return Object.hasOwn(SHIMS, name) ? SHIMS[name] : undefined;
}

export function isRustPersona(persona: Persona | undefined): persona is RustPersona {
  return RUST_PERSONAS.includes(persona as RustPersona);
}

/** The name of the program that the shebang runs, past `env` and its options, and the words after it. */
export function shebangCommand(text: string): string[] {
  const words = (shebangOf(text)?.slice(2) ?? '').trim().split(/\s+/);
  const start = words.findIndex((word) => !/^-|^\w+=/.test(word) && path.basename(word) !== 'env');
  return start < 0 ? [] : [path.basename(words[start] as string), ...words.slice(start + 1)];
}

export function personaOf(script: Script): Persona | undefined {
  const [program = '', ...words] = shebangCommand(script.text);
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
