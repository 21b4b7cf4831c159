import { type Recipe, SLASH_COMMENTS } from '../recipe.js';
import { rustupBehind } from './rustup.js';

export const rust: Recipe = {
  name: 'rust',
  aliases: ['rs'],
  extensions: ['.rs', '.ers', '.crs'],
  comments: SLASH_COMMENTS,
  isCompiled: true,
  commands: ['rustc'],
  install: 'Rust: https://rustup.rs',
  buildEnv: ['RUSTFLAGS', 'RUSTC'],
  takes: ['deps', 'features', 'toolchain', 'test', 'bench'],
  spelling: async () => (await import('./spelling.js')).crateLines,
  lacksPackage: /(?:`cargo add |undeclared crate or module `|missing crate `|can't find crate for `)(\w+)`/,
  offlineEnv: { CARGO_NET_OFFLINE: 'true', RUSTUP_AUTO_INSTALL: '0' },
  steps: {
    rustc: async () => (await import('./rustc-step.js')).runRustc,
    cargo: async () => (await import('./cargo-step.js')).runCargo,
    'cargo-verify': async () => (await import('./cargo-lock.js')).verifyCrates,
    'cargo-manifests': async () => (await import('./manifests.js')).noteManifests,
  },
  versionManager: rustupBehind,
  emptyManifest: ({ runner }) => runner && (runner === 'cargo' ? ['---', '---'] : ['//! ```cargo', '//! ```']),
  explainFailure: async (error, parsed) => (await import('./failure.js')).explainRustFailure(error, parsed),
  plan: async (parsed) => (await import('./plan.js')).planRust(parsed, rust.install),
  ecosystem: async () => (await import('./cargo.js')).crates,
  versions: async () => (await import('./versions.js')).versions,
  debugger: async () => (await import('./debugger.js')).rustDebugger,
  tooling: async () => (await import('./tooling.js')).tooling,
  project: async (parsed, input) => (await import('./project.js')).rustProject(parsed, input),
  snippet: async (snippet) => (await import('./snippets.js')).rustSnippet(snippet),
};
