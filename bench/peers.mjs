// Installs the other runners from their registries, into a folder outside the project that later runs reuse.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { bin, run } from './rig.mjs';

const folder = process.env.BENCH_PEERS ?? path.join(os.homedir(), '.cache/polyrun-bench-peers');

const crate = (name) => ({
  file: `bin/${name}`,
  steps: [['cargo', 'install', '--root', folder, name]],
  listing: ['cargo', 'install', '--list', '--root', folder],
});

const PEERS = {
  scriptisto: crate('scriptisto'),
  'rust-script': crate('rust-script'),
  uv: {
    file: 'py/bin/uv',
    steps: [
      ['python3', '-m', 'venv', `${folder}/py`],
      [`${folder}/py/bin/pip`, 'install', 'uv'],
    ],
  },
  tsx: { file: 'npm/node_modules/.bin/tsx', steps: [['npm', 'install', '--prefix', `${folder}/npm`, 'tsx']] },
};

/** Name to version, of the peers that this run has used. */
export const versions = new Map();

export function providePeer(name) {
  if (versions.has(name)) return;
  const file = path.join(folder, PEERS[name].file);
  if (!fs.existsSync(file)) {
    console.error(`installing ${name} into ${folder}`);
    for (const step of PEERS[name].steps) run(step, { env: process.env });
  }
  fs.symlinkSync(file, path.join(bin, name));
  versions.set(name, new RegExp(`${name} v?([\\d.]+)`).exec(run(PEERS[name].listing ?? [name, '--version']))[1]);
}

/** The folder of that major version's `node`, which npm has as a package. */
export function nodeFolder(version) {
  const name = `node-${process.platform === 'darwin' ? 'bin-darwin' : process.platform}-${process.arch}`;
  const prefix = path.join(folder, `node-${version}`);
  if (!fs.existsSync(prefix)) run(['npm', 'install', '--prefix', prefix, `${name}@${version}`], { env: process.env });
  const own = path.join(prefix, 'node_modules', name, 'bin');
  versions.set(`Node ${version} as`, run([path.join(own, 'node'), '--version']).slice(1));
  return own;
}
