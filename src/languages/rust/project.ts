import path from 'node:path';
import type { ParsedScript } from '../../model/parsed-script.js';
import type { PlanFile } from '../../model/plan.js';
import { readText } from '../../util/files.js';
import type { Project, ProjectInput } from '../recipe.js';
import { manifestFor, packageOf } from './package.js';
import { buildVariables } from './variables.js';

export function rustProject(parsed: ParsedScript, { code, built }: ProjectInput): Project {
  const crate = packageOf({ ...parsed, code });
  const lock = readText(path.join(built, '.package/Cargo.lock'));
  const used = Object.entries(buildVariables(parsed, crate)).filter(([name]) => code.includes(name));
  const env = used.map(([name, value]) => [
    name,
    name.endsWith('_PATH') ? { value: name.endsWith('BASE_PATH') ? 'src' : 'src/main.rs', relative: true } : value,
  ]);
  const { flags } = parsed.manifest;
  const config = {
    ...(env.length > 0 && { env: Object.fromEntries(env) }),
    ...(flags.length > 0 && { build: { rustflags: flags } }),
  };
  const files: PlanFile[] = [
    { path: 'Cargo.toml', toml: manifestFor(crate, 'src/main.rs') },
    { path: 'src/main.rs', text: crate.code },
    ...(lock === undefined ? [] : [{ path: 'Cargo.lock', text: lock }]),
    ...(Object.keys(config).length > 0 ? [{ path: '.cargo/config.toml', toml: config }] : []),
  ];
  return { files, sources: 'src', command: 'cargo run' };
}
