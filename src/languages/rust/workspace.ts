// A Cargo package whose program is a shadow of the script, among links to its neighbours.
import path from 'node:path';
import { parse, TomlError } from 'smol-toml';
import type { ParsedScript } from '../../model/parsed-script.js';
import { Place, type PlanFile } from '../../model/plan.js';
import { realNameOf } from '../../model/script.js';
import { readText } from '../../util/files.js';
import type { Table } from '../../util/table.js';
import { filesIn, linksUpFrom } from '../shadow.js';
import type { Workspace, WorkspaceInput } from '../tooling.js';
import { PINS, RESOLVED } from './cargo-lock.js';
import { manifestFor, type Package, packageOf } from './package.js';
import { buildVariables } from './variables.js';
import { withMain } from './wrap.js';

const TOP = 'fs';

/** A scriptisto script brings its Cargo.toml among its files. */
export function crateOf(input: ParsedScript): Package {
  const text = input.manifest.scriptisto?.files?.find((file) => file.path === 'Cargo.toml')?.content;
  try {
    const { edition } = (parse(text ?? '').package ?? {}) as Table;
    return packageOf(edition ? { ...input, manifest: { ...input.manifest, cargo: { package: { edition } } } } : input);
  } catch (error) {
    if (error instanceof TomlError) return packageOf(input);
    throw error;
  }
}

function packageFiles(crate: Package, document: string, { deps, isForServer }: WorkspaceInput): PlanFile[] {
  const whole = manifestFor(crate, document);
  // Its own build script is the script's code, and Cargo would fetch what has not been agreed to.
  const facts: Table = { ...crate.table.package, ...(isForServer && { build: false }) };
  const manifest = { ...(deps ? whole : { bin: whole.bin, workspace: {} }), package: facts };
  const heading = (name: string, version: unknown): string => `name = "${name}"\nversion = "${version}"\n`;
  const pins = deps && readText(path.join(deps, PINS));
  const lock = pins?.replace(heading(RESOLVED.name, RESOLVED.version), () => heading(crate.name, facts.version));
  return [{ path: 'package/Cargo.toml', toml: manifest }, ...(lock ? [{ path: `package/${PINS}`, text: lock }] : [])];
}

export function rustWorkspace(input: WorkspaceInput): Workspace {
  const { folder, settings } = input;
  const crate = crateOf(input);
  const here = path.join(TOP, crate.base);
  // A script `tool` may have its neighbour `tool.rs` as a module.
  const name = realNameOf(input.script);
  const shadow = path.join(here, name.endsWith('.rs') ? name : `${name}.polyrun.rs`);
  const root = path.join(folder, 'package');
  const cargo = { features: [...settings.features] };
  const options = { linkedProjects: [path.join(root, 'Cargo.toml')], cargo };
  return {
    root,
    document: path.join(folder, shadow),
    languageId: 'rust',
    files: [
      ...packageFiles(crate, path.join(folder, shadow), input),
      ...filesIn(here, input.files),
      ...linksUpFrom(crate.base, TOP),
    ],
    complete: crate.isWrapped ? withMain : undefined,
    links: { real: crate.base, linked: path.join(folder, here) },
    env: {
      ...variablesOf(input, crate),
      CARGO_TARGET_DIR: path.join(folder, '.target'),
      CARGO_BUILD_BUILD_DIR: path.join(folder, '.target'),
      // A path would be a program that came with the script.
      ...(/^[\w.-]+$/.test(settings.toolchain ?? '') && { RUSTUP_TOOLCHAIN: settings.toolchain }),
      RUSTUP_AUTO_INSTALL: '0',
    },
    initializationOptions: options,
    settings: { 'rust-analyzer': options },
  };
}

/** What `env!` finds in a build. */
function variablesOf(input: WorkspaceInput, crate: Package): Record<string, string> {
  const { script, folder } = input;
  const placed = (value: string): string =>
    value.replace(Place.base, () => crate.base).replace(Place.script, () => script.path);
  const own = Object.entries(buildVariables(input, crate)).map(([name, value]) => [name, placed(value)]);
  const places = {
    POLYRUN_SCRIPT: script.path,
    POLYRUN_SCRIPT_DIR: path.dirname(script.path),
    POLYRUN_BUILD_DIR: folder,
  };
  return { ...places, ...Object.fromEntries(own) };
}
