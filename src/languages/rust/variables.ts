// The variables that each replaced tool gives to a script's build and run.
import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import { Place } from '../../model/plan.js';
import { beside, findOnPath } from '../../util/files.js';
import { stemOf } from './dialects.js';
import type { Package } from './package.js';

type Variables = Record<string, string>;
const TEXT_KEYS = ['description', 'homepage', 'repository', 'license', 'license-file', 'readme', 'rust-version'];

function packageVariables({ name, table: { package: facts } }: Package): Variables {
  const version = String(facts.version);
  const [, major = '', minor = '', patch = '', pre = ''] = /^(\d+)\.(\d+)\.(\d+)(?:-([^+]+))?/.exec(version) ?? [];
  const values = {
    name,
    version,
    version_major: major,
    version_minor: minor,
    version_patch: patch,
    version_pre: pre,
    authors: [facts.authors ?? []].flat().join(':'),
    ...Object.fromEntries(
      TEXT_KEYS.map((key) => [key.replace('-', '_'), typeof facts[key] === 'string' ? facts[key] : '']),
    ),
  };
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [`CARGO_PKG_${key.toUpperCase()}`, value]));
}

function toolVariables(parsed: ParsedScript, { dialect }: Package, file: string, base: string): Variables {
  const stem = stemOf(parsed, dialect);
  const values = { SAFE_NAME: stem, PKG_NAME: dialect.packageName(stem), BASE_PATH: base };
  const script = parsed.script.snippet === undefined ? file : '';
  // Older releases of rust-script set cargo-script's.
  const prefixes = dialect.name === 'rust-script' ? ['RUST_SCRIPT', 'CARGO_SCRIPT'] : [dialect.variables ?? []].flat();
  return Object.fromEntries(
    prefixes.flatMap((prefix) =>
      Object.entries({ ...values, [prefix === 'RUST_SCRIPT' ? 'PATH' : 'SCRIPT_PATH']: script }).map(
        ([name, value]) => [`${prefix}_${name}`, value],
      ),
    ),
  );
}

/** Paths are tidy here, so that no way of spelling the script's causes a build. */
export function buildVariables(parsed: ParsedScript, crate: Package): Variables {
  const file = parsed.settings.base ? Place.script : `${Place.base}/${path.basename(parsed.script.invoked)}`;
  const place: Variables = { POLYRUN_MANIFEST_PATH: file, POLYRUN_MANIFEST_DIR: Place.base };
  return crate.dialect.name === 'cargo' ? place : toolVariables(parsed, crate, file, Place.base);
}

/** What Cargo would give to rustc. */
export function cargoVariables(parsed: ParsedScript, crate: Package): Variables {
  const { POLYRUN_MANIFEST_PATH: file, POLYRUN_MANIFEST_DIR: folder } = buildVariables(parsed, crate);
  return {
    ...packageVariables(crate),
    CARGO_BIN_NAME: crate.bin.name,
    CARGO_CRATE_NAME: crate.bin.name.replaceAll('-', '_'),
    CARGO_MANIFEST_DIR: folder ?? Place.build,
    CARGO_MANIFEST_PATH: file ?? `${Place.build}/Cargo.toml`,
    CARGO_PRIMARY_PACKAGE: '1',
  };
}

export function runVariables(parsed: ParsedScript, crate: Package): Variables {
  const { script, settings } = parsed;
  if (crate.dialect.name === 'polyrun') return {};
  const typed = path.isAbsolute(script.invoked) ? script.invoked : beside(process.cwd(), script.invoked);
  if (crate.dialect.name !== 'cargo')
    return toolVariables(parsed, crate, typed, settings.base ?? path.dirname(typed).replace(/(.)\/\.$/, '$1'));
  return {
    ...packageVariables(crate),
    CARGO: findOnPath('cargo') ?? 'cargo',
    CARGO_MANIFEST_PATH: path.resolve(typed),
    CARGO_MANIFEST_DIR: path.dirname(path.resolve(typed)),
  };
}
