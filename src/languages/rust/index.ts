import { type Recipe, SLASH_COMMENTS } from '../recipe.js';

export const rust: Recipe = {
  name: 'rust',
  aliases: ['rs'],
  extensions: ['.rs', '.ers', '.crs'],
  comments: SLASH_COMMENTS,
  commands: ['rustc'],
  install: 'Rust: https://rustup.rs',
  buildEnv: ['RUSTFLAGS', 'RUSTC'],
  takes: ['deps', 'features', 'toolchain', 'test', 'bench'],
  lacksPackage: /(?:`cargo add |undeclared crate or module `|missing crate `|can't find crate for `)(\w+)`/,
  plan: async (parsed) => (await import('./plan.js')).planRust(parsed, rust.install),
  ecosystem: async () => (await import('./cargo.js')).crates,
  project: async (parsed, input) => (await import('./project.js')).rustProject(parsed, input),
  snippet: async (snippet) => (await import('./snippets.js')).rustSnippet(snippet),
};
