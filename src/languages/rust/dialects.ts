// What differs among the tools whose Rust scripts polyrun runs.

import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { isRustRunner, type RustRunner } from '../../model/runner.js';
import { fileNamesOf } from '../../model/script.js';

export interface Dialect {
  name: RustRunner | 'polyrun';
  /** The defaults of `[package]`. */
  defaults: { edition: string; version: string; authors?: string[] };
  isOptimised: boolean;
  /** Gives a script that has no `main` one. */
  wraps: boolean;
  packageName(stem: string): string;
  /** The start of the names of the tool's own variables. */
  variables?: string;
}

function asciiName(stem: string): string {
  return stem.replace(/[^\w-]/gu, '_').replace(/^(?=[\d-]|$)/, '_');
}

function cargoName(stem: string): string {
  const filler = stem.includes('_') ? '_' : '-';
  return stem.replace(/^[^\p{XID_Start}_]+/u, '').replace(/[^\p{XID_Continue}-]/gu, filler) || 'package';
}

const ANONYMOUS = { version: '0.1.0', authors: ['Anonymous'] };

const DIALECTS: { [Name in Dialect['name']]: Omit<Dialect, 'name'> } = {
  polyrun: { defaults: { edition: '2021', version: '0.0.0' }, isOptimised: true, wraps: true, packageName: cargoName },
  cargo: { defaults: { edition: '2024', version: '0.0.0' }, isOptimised: false, wraps: false, packageName: cargoName },
  'rust-script': {
    defaults: { edition: '2021', ...ANONYMOUS },
    isOptimised: true,
    wraps: true,
    packageName: (stem) => asciiName(stem).toLowerCase(),
    variables: 'RUST_SCRIPT',
  },
  'cargo-script': {
    defaults: { edition: '2015', ...ANONYMOUS },
    isOptimised: true,
    wraps: false,
    packageName: asciiName,
    variables: 'CARGO_SCRIPT',
  },
  'cargo-eval': {
    defaults: { edition: '2018', version: '0.1.0' },
    isOptimised: true,
    wraps: false,
    packageName: asciiName,
    variables: 'CARGO_EVAL',
  },
};

export function dialectOf({ manifest }: ParsedScript): Dialect {
  const name = isRustRunner(manifest.runner) ? manifest.runner : 'polyrun';
  return { name, ...DIALECTS[name] };
}

/** The replaced tools know a script by the path that it was called by, so a link has a name and folder of its own. */
export function stemOf({ script }: ParsedScript, dialect: Dialect): string {
  return path.parse(fileNamesOf(script)[dialect.name === 'polyrun' ? 1 : 0]).name;
}
